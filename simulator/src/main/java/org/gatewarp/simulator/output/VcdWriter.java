package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.epoch.Snapshot;

/**
 * Writes a value change dump with one scalar for each name of each driven net, in the scopes of the
 * netlist's hierarchy. The caller closes the stream.
 */
public final class VcdWriter implements ChangeListener {
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_$]*");

  /** Identifier codes use the characters from here up, which leaves out '#' and '$'. */
  private static final char FIRST_CODE = '%';

  private static final int CODES = '~' - FIRST_CODE + 1;
  private static final int LONGEST_LINE = 24;

  private final Netlist netlist;
  private final OutputStream out;
  private final String name;
  private final Selection selection;
  private final BitSet dumped = new BitSet();

  /** The nets' values until the dump starts. The implicit clock comes after the last net. */
  private final byte[] values;

  private final int clock;
  private final byte[] buffer = new byte[1 << 16];
  private int size;
  private long period;
  private long now = -1;
  private long nextClockChange = Long.MAX_VALUE;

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
      String any =
          nets.stream()
              .map(
                  glob ->
                      Pattern.quote(glob)
                          .replaceAll("\\*+", "\\\\E.*\\\\Q")
                          .replace("?", "\\E.\\Q"))
              .collect(Collectors.joining("|"));
      return Pattern.compile(any).asMatchPredicate();
    }
  }

  /** {@code name} is what to call the stream if writing fails. */
  public VcdWriter(Netlist netlist, OutputStream out, String name, Selection selection) {
    this.netlist = netlist;
    this.out = out;
    this.name = name;
    this.selection = selection;
    clock = netlist.circuit().netCount();
    values = Snapshot.unknown(clock + 1).values();
  }

  @Override
  public void begin(long ticks) {
    period = ticks;
    Predicate<String> wanted = selection.matcher();
    List<Annotations.Signal> signals =
        netlist.signals().stream().filter(signal -> wanted.test(signal.path())).toList();
    if (signals.isEmpty() && !selection.nets.equals(Selection.ALL.nets)) {
      throw new InputException("no net's name matches " + String.join(" or ", selection.nets));
    }
    text(
        "$version Gatewarp $end\n$timescale 1ps $end\n$scope module "
            + identifier(netlist.name())
            + " $end\n");
    if (!netlist.isExplicit()) {
      declare(clock, netlist.unusedName("__clock"));
      values[clock] = Logic.ZERO;
      nextClockChange = period;
    }
    List<String> scope = List.of();
    for (Annotations.Signal signal : signals) {
      changeScope(scope, signal.scope());
      scope = signal.scope();
      declare(signal.net(), signal.name());
    }
    changeScope(scope, List.of());
    text("$upscope $end\n$enddefinitions $end\n");
  }

  private void changeScope(List<String> from, List<String> to) {
    int common = 0;
    while (common < Math.min(from.size(), to.size()) && from.get(common).equals(to.get(common))) {
      common++;
    }
    text("$upscope $end\n".repeat(from.size() - common));
    to.subList(common, to.size())
        .forEach(instance -> text("$scope module " + identifier(instance) + " $end\n"));
  }

  private void declare(int net, String netName) {
    dumped.set(net);
    text("$var wire 1 ");
    code(net);
    text(" " + identifier(netName) + " $end\n");
  }

  /** An escaped name runs to the next blank, so nothing in it can be taken for a keyword. */
  private static String identifier(String text) {
    return PLAIN_NAME.matcher(text).matches()
        ? text
        : "\\" + text.replaceAll("[\\s\\p{Cc}]|^$", "_");
  }

  @Override
  public void change(long time, int net, byte value) {
    if (time < selection.to && dumped.get(net)) {
      runClockUpTo(time + 1);
      record(time, net, value);
    }
  }

  @Override
  public void end(long time) {
    long last = Math.min(time, selection.to);
    runClockUpTo(last);
    moveTo(Math.max(last, selection.from));
    flush();
  }

  private void runClockUpTo(long time) {
    while (nextClockChange < time) {
      boolean rises = nextClockChange % period == 0;
      record(nextClockChange, clock, rises ? Logic.ONE : Logic.ZERO);
      nextClockChange += rises ? period / 2 : period - period / 2;
    }
  }

  private void record(long time, int net, byte value) {
    if (time < selection.from) {
      values[net] = value;
    } else {
      moveTo(time);
      value(net, value);
    }
  }

  private void moveTo(long time) {
    if (now < 0) {
      now = selection.from;
      text("#" + now + "\n$dumpvars\n");
      dumped.stream().forEach(net -> value(net, values[net]));
      text("$end\n");
    }
    if (time != now) {
      now = time;
      text("#" + time + "\n");
    }
  }

  private void value(int net, byte value) {
    buffer[size++] = Logic.symbol(value);
    code(net);
    buffer[size++] = '\n';
    if (size > buffer.length - LONGEST_LINE) {
      flush();
    }
  }

  private void code(int net) {
    int rest = net;
    do {
      buffer[size++] = (byte) (FIRST_CODE + rest % CODES);
      rest /= CODES;
    } while (rest > 0);
  }

  private void text(String text) {
    for (byte next : text.getBytes(UTF_8)) {
      buffer[size++] = next;
      if (size > buffer.length - LONGEST_LINE) {
        flush();
      }
    }
  }

  private void flush() {
    try {
      out.write(buffer, 0, size);
      size = 0;
    } catch (IOException e) {
      throw RunFailedException.writing(name, e);
    }
  }
}
