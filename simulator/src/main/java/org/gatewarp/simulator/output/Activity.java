package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.watch.internal.CountListener;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Counts each net's toggles and its time at each value, and writes them as SAIF. A {@link
 * Simulation} has its kernels do the counting; anyone else may give it changes.
 */
public final class Activity implements ChangeListener, CountListener {
  /** Words that a reader would take for part of the format, unless a letter is escaped. */
  private static final Set<String> KEYWORDS =
      Set.of(
          ("SAIFILE SAIFVERSION DIRECTION DESIGN DATE VENDOR PROGRAM_NAME VERSION DIVIDER TIMESCALE"
                  + " DURATION INSTANCE NET PORT T0 T1 TX TZ TB TC IG")
              .split(" "));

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
    @Nullable String[] figures = new String[netlist.circuit().netCount()];
    Scopes scopes =
        new Scopes(
            name -> text.append("(INSTANCE " + escaped(name) + "\n"), () -> text.append(")\n"));
    for (List<Annotations.Signal> signals : signalsByScope()) {
      scopes.moveTo(signals.get(0).scope());
      text.append("  (NET\n");
      for (Annotations.Signal signal : signals) {
        int net = signal.net();
        figures[net] = figures[net] == null ? figures(net) : figures[net];
        text.append("    (").append(escaped(signal.name())).append(figures[net]);
      }
      out.append(text.append("  )\n"));
      text.setLength(0);
    }
    scopes.moveTo(List.of());
    out.append(text).write(")\n)\n");
  }

  private Collection<List<Annotations.Signal>> signalsByScope() {
    Map<String, List<Annotations.Signal>> byScope = new TreeMap<>();
    Function<List<String>, List<Annotations.Signal>> within =
        scope -> byScope.computeIfAbsent(String.join("\0", scope), unused -> new ArrayList<>());
    netlist.signals().forEach(signal -> within.apply(signal.scope()).add(signal));
    for (PlacedCell cell : netlist.annotations().cells().placed()) {
      List<String> scope = new ArrayList<>(cell.scope());
      scope.add(cell.name());
      List<Annotations.Signal> pins = within.apply(scope);
      for (int pin = 0; pin < cell.pins().size(); pin++) {
        if (cell.nets()[pin] >= 0) {
          pins.add(new Annotations.Signal(scope, cell.pins().get(pin), cell.nets()[pin]));
        }
      }
    }
    byScope.values().removeIf(List::isEmpty);
    return byScope.values();
  }

  private String figures(int net) {
    return " (T0 "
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
    if (KEYWORDS.contains(name)) {
      return name.charAt(0) + "\\" + name.substring(1);
    }
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char next = " \t\n\013\f\r".indexOf(name.charAt(i)) >= 0 ? '_' : name.charAt(i);
      boolean plain =
          next == '_'
              || (next < 0x80 && Character.isLetterOrDigit(next))
              || Character.isLowSurrogate(next);
      text.append(plain ? "" : "\\").append(next);
    }
    return text.toString();
  }
}
