package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.Globs;
import org.gatewarp.simulator.output.internal.VcdEncoder;

/**
 * Writes a value change dump with a variable for each name of each driven net, in the scopes of the
 * netlist's hierarchy. The caller closes the stream.
 */
public final class VcdWriter extends WaveWriter {
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_$]*");

  /**
   * What to dump.
   *
   * @param nets patterns of names, in which {@code *} and {@code ?} are wildcards
   * @param from the first tick
   * @param to the first tick that is left out
   */
  public record Selection(List<String> nets, long from, long to) {
    public static final Selection ALL = new Selection(List.of("*"), 0, Long.MAX_VALUE);

    public Selection {
      if (from >= to) {
        throw new InputException("a waveform's time range must end after it starts");
      }
    }

    Predicate<String> matcher() {
      return Globs.matcher(nets);
    }
  }

  /** Makes one that writes each bit as a scalar. {@code name} is for errors in writing. */
  public VcdWriter(Netlist netlist, OutputStream out, String name, Selection selection) {
    this(netlist, out, name, selection, false);
  }

  /** Makes one that writes a bus as one variable, if {@code buses} is set. */
  public VcdWriter(
      Netlist netlist, OutputStream out, String name, Selection selection, boolean buses) {
    this(new WaveVariables(netlist, selection, buses), out, name, selection);
  }

  VcdWriter(WaveVariables variables, OutputStream out, String name, Selection selection) {
    super(variables, out, name, selection, /* fst= */ false);
  }

  /** An escaped name runs to the next blank, so nothing in it can be taken for a keyword. */
  static String identifier(String text) {
    return PLAIN_NAME.matcher(text).matches()
        ? text
        : "\\" + text.replaceAll("[\\s\\p{Cc}]|^$", "_");
  }

  /** Returns a variable's name as it is declared. */
  static String reference(WaveVariables.Variable variable) {
    return identifier(variable.name()) + (variable.range().isEmpty() ? "" : " " + variable.range());
  }

  @Override
  void writeHeader() {
    StringBuilder header = new StringBuilder();
    header.append("$version Gatewarp $end\n$timescale 1ps $end\n");
    variables.declare(
        scope -> header.append("$scope module " + identifier(scope) + " $end\n"),
        () -> header.append("$upscope $end\n"),
        variable ->
            header.append(
                "$var wire "
                    + variable.nets().length
                    + " "
                    + VcdEncoder.code(signalOf(variable))
                    + " "
                    + reference(variable)
                    + " $end\n"));
    byte[] bytes = header.append("$enddefinitions $end\n").toString().getBytes(UTF_8);
    send(bytes, bytes.length);
  }
}
