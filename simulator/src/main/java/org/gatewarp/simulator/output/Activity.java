package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.internal.model.PlacedCell;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.internal.watch.CountListener;
import org.gatewarp.simulator.internal.watch.NetCounts;

/**
 * Counts each net's toggles and its time at each value, and writes them as SAIF. A {@link
 * Simulation} has its kernels do the counting; anyone else may give it changes.
 */
public final class Activity implements ChangeListener, CountListener {
  /** Words that a reader would take for part of the format, unless a letter is escaped. */
  private static final Pattern KEYWORD =
      Pattern.compile(
          "SAIFILE|SAIFVERSION|DIRECTION|DESIGN|DATE|VENDOR|PROGRAM_NAME|VERSION|DIVIDER|TIMESCALE|DURATION|INSTANCE|NET|PORT|T[01XZBC]|IG");

  private static final Pattern PLAIN = Pattern.compile("\\w+");

  private final Netlist netlist;
  private NetCounts counts;
  private long duration;

  public Activity(Netlist netlist) {
    this.netlist = netlist;
    counts = new NetCounts(netlist.circuit().netCount());
  }

  @Override
  public void change(long time, int net, byte value) {
    if (value != counts.value(net)) {
      counts.change(net, counts.value(net), value, time, 1);
    }
  }

  @Override
  public void counted(NetCounts whole) {
    counts = whole;
  }

  @Override
  public void end(long time) {
    duration = time;
  }

  /** Returns how often a net went from 0 straight to 1. */
  public long rises(int net) {
    return counts.rises(net);
  }

  /** Returns how often a net went from 1 straight to 0. */
  public long falls(int net) {
    return counts.falls(net);
  }

  /**
   * Writes a backward SAIF file, once the run is over. Glitches count as toggles. Each module and
   * each library cell is an instance, since some power tools look at the pins of cells alone.
   */
  public void writeSaif(Writer out) throws IOException {
    out.write(
        """
        (SAIFILE
        (SAIFVERSION "2.0")
        (DIRECTION "backward")
        (PROGRAM_NAME "Gatewarp")
        (DIVIDER / )
        (TIMESCALE 1 ps)
        """);
    out.write("(DURATION " + duration + ")\n(INSTANCE " + escaped(netlist.name()) + "\n");
    StringBuilder text = new StringBuilder();
    Scopes scopes =
        new Scopes(
            name -> text.append("(INSTANCE " + escaped(name) + "\n"), () -> text.append(")\n"));
    for (List<Annotations.Signal> signals : signalsByScope()) {
      scopes.moveTo(signals.get(0).scope());
      out.append(text).write("  (NET\n");
      text.setLength(0);
      for (Annotations.Signal signal : signals) {
        out.write(entry(signal));
      }
      out.write("  )\n");
    }
    scopes.moveTo(List.of());
    out.append(text).write(")\n)\n");
  }

  private Collection<List<Annotations.Signal>> signalsByScope() {
    Map<String, List<Annotations.Signal>> byScope = new TreeMap<>();
    Consumer<Annotations.Signal> add =
        signal ->
            byScope
                .computeIfAbsent(String.join("\0", signal.scope()), unused -> new ArrayList<>())
                .add(signal);
    netlist.signals().forEach(add);
    for (PlacedCell cell : netlist.annotations().cells().placed()) {
      List<String> scope = Stream.concat(cell.scope().stream(), Stream.of(cell.name())).toList();
      List<String> pins = cell.pins();
      IntStream.range(0, pins.size())
          .filter(pin -> cell.nets()[pin] >= 0)
          .forEach(
              pin -> add.accept(new Annotations.Signal(scope, pins.get(pin), cell.nets()[pin])));
    }
    return byScope.values();
  }

  private String entry(Annotations.Signal signal) {
    int net = signal.net();
    return "    ("
        + escaped(signal.name())
        + " (T0 "
        + counts.timeAt(net, Logic.ZERO, duration)
        + ") (T1 "
        + counts.timeAt(net, Logic.ONE, duration)
        + ") (TX "
        + counts.timeAt(net, Logic.X, duration)
        + ") (TC "
        + (rises(net) + falls(net))
        + ") (IG 0))\n";
  }

  private static String escaped(String name) {
    if (KEYWORD.matcher(name).matches()) {
      return name.charAt(0) + "\\" + name.substring(1);
    }
    return PLAIN.matcher(name).matches()
        ? name
        : name.replaceAll("\\s", "_").replaceAll("\\W", "\\\\$0");
  }
}
