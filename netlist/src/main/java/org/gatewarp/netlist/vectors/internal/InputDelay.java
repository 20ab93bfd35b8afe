package org.gatewarp.netlist.vectors.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.text.internal.Globs;

/**
 * How much later than their source says some inputs change.
 *
 * @param ports patterns of ports or bits; none stands for all the inputs but clocks
 */
public record InputDelay(List<String> ports, long ticks) {
  private static final long LONGEST = 1L << 40;

  /** Parses {@code [PORTS=]T}, where commas part the ports. */
  public static InputDelay parse(String text) {
    int equals = text.lastIndexOf('=');
    long ticks = Ticks.parse(text.substring(equals + 1));
    if (ticks > LONGEST) {
      throw new InputException("an input's delay is limited to 2^40 ticks");
    }
    return new InputDelay(
        equals < 0 ? List.of() : List.of(text.substring(0, equals).split(",", -1)), ticks);
  }

  /**
   * Returns the delay of each column. One that names ports goes before one that does not, and a
   * later one before an earlier.
   *
   * @param unmatched hears of each pattern that fits no input
   */
  public static long[] ofColumns(
      List<InputDelay> all, Netlist netlist, Consumer<String> unmatched) {
    long[] ticks = new long[netlist.inputCount()];
    List<String> names = netlist.inputNames();
    for (InputDelay delay : all) {
      if (delay.ports.isEmpty()) {
        BitSet clocks = InputTiming.clocks(netlist);
        Arrays.setAll(ticks, column -> clocks.get(column) ? 0 : delay.ticks);
      }
    }
    for (InputDelay delay : all) {
      for (String port : delay.ports) {
        Predicate<String> matches = Globs.matcher(List.of(port, port + "[*]"));
        int[] columns =
            IntStream.range(0, ticks.length)
                .filter(column -> matches.test(names.get(column)))
                .toArray();
        Arrays.stream(columns).forEach(column -> ticks[column] = delay.ticks);
        if (columns.length == 0) {
          unmatched.accept(port);
        }
      }
    }
    return ticks;
  }

  /** Returns the error for a pattern that fits no input. */
  public static InputException matchesNothing(String port, List<String> inputs) {
    return new InputException(
        new Diagnostic(
            null,
            "no input matches " + Diagnostic.quote(port) + " of --input-delay",
            Spelling.hint(
                port, inputs.stream().map(name -> name.replaceFirst("\\[-?\\d+]$", "")))));
  }

  /** Returns it as it is parsed. */
  @Override
  public String toString() {
    return (ports.isEmpty() ? "" : String.join(",", ports) + "=") + Ticks.inNanoseconds(ticks);
  }
}
