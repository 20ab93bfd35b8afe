package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.epoch.Snapshot;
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
  private long start;
  private long period;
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
  public void begin(long cycle) {
    period = cycle;
  }

  /**
   * Returns a listener to give a run in place of this one, so that only the ticks from one up to
   * another count.
   */
  public ChangeListener within(long from, long to) {
    start = from;
    return new Window(to);
  }

  /**
   * Kernels count whole runs, so a window is counted from its changes. What a net is before it, it
   * is at its start.
   */
  private final class Window implements ChangeListener {
    private final long to;
    private byte @Nullable [] earlier = Snapshot.unknown(netlist.circuit().netCount()).values();

    Window(long to) {
      this.to = to;
    }

    @Override
    public Watch watch() {
      return new Watch(net -> true, start, to);
    }

    @Override
    public void begin(long cycle) {
      period = cycle;
    }

    @Override
    public void change(long time, int net, byte value) {
      if (earlier != null && time < start) {
        earlier[net] = value;
      } else if (time < to) {
        open();
        Activity.this.change(time - start, net, value);
      }
    }

    private void open() {
      for (int net = 0; earlier != null && net < earlier.length; net++) {
        Activity.this.change(0, net, earlier[net]);
      }
      earlier = null;
    }

    @Override
    public void end(long time) {
      if (time <= start) {
        throw new InputException(
            "the run ends at "
                + Ticks.inNanoseconds(time)
                + ", before the window of activity opens");
      }
      open();
      duration = Math.min(time, to) - start;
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
    out.write("(DURATION " + duration + ")\n(INSTANCE " + escaped(netlist.name(), "[]") + "\n");
    StringBuilder text = new StringBuilder();
    @Nullable String[] figures = new String[netlist.circuit().netCount() + 1];
    Scopes scopes =
        new Scopes(
            name -> text.append("(INSTANCE " + escaped(name, "[]") + "\n"),
            () -> text.append(")\n"));
    for (List<Annotations.Signal> signals : signalsByScope()) {
      scopes.moveTo(signals.get(0).scope());
      text.append("  (NET\n");
      Set<String> used = new HashSet<>();
      for (Annotations.Signal signal : signals) {
        int net = signal.net();
        String name = escaped(signal.name(), "[].$");
        while (!used.add(name)) {
          name += "_";
        }
        figures[net] = figures[net] == null ? figures(net) : figures[net];
        text.append("    (").append(name).append(figures[net]);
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
    // An implicit clock comes after the last net.
    int clock = netlist.circuit().netCount();
    if (!netlist.isExplicit() && period > 0 && !netlist.annotations().clockPort().isEmpty()) {
      within
          .apply(List.of())
          .add(new Annotations.Signal(List.of(), netlist.annotations().clockPort(), clock));
    }
    for (PlacedCell cell : netlist.annotations().cells().placed()) {
      List<String> scope = new ArrayList<>(cell.scope());
      scope.add(cell.name());
      List<Annotations.Signal> pins = within.apply(scope);
      for (int pin = 0; pin < cell.pins().size(); pin++) {
        int net = cell.nets()[pin] == PlacedCell.CLOCK && period > 0 ? clock : cell.nets()[pin];
        if (net >= 0) {
          pins.add(new Annotations.Signal(scope, cell.pins().get(pin), net));
        }
      }
    }
    byScope.values().removeIf(List::isEmpty);
    return byScope.values();
  }

  private String figures(int net) {
    if (net < netlist.circuit().netCount()) {
      return figures(
          counts.timeAt(net, Logic.ONE, duration),
          counts.timeAt(net, Logic.X, duration),
          rises(net) + falls(net));
    }
    ClockWave wave = new ClockWave(period, 0);
    return figures(
        wave.timeHigh(start + duration) - wave.timeHigh(start),
        0,
        wave.edges(start + duration) - wave.edges(start));
  }

  private String figures(long high, long unknown, long toggles) {
    return " (T0 "
        + (duration - high - unknown)
        + ") (T1 "
        + high
        + ") (TX "
        + unknown
        + ") (TC "
        + toggles
        + ") (IG 0))\n";
  }

  /**
   * One name that OpenSTA cannot read spoils the whole file, so each gets a form that it can. It
   * takes the escapes out of a net's name, but looks an instance up with those of its brackets
   * alone.
   */
  private static String escaped(String name, String marked) {
    if (KEYWORDS.contains(name)) {
      return name.charAt(0) + "\\" + name.substring(1);
    }
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char next = name.charAt(i);
      boolean letter = next == '_' || (next < 0x80 && Character.isLetter(next));
      text.append(i == 0 && !letter ? "_" : "");
      if ("[].$".indexOf(next) >= 0) {
        text.append(marked.indexOf(next) >= 0 ? "\\" : "").append(next);
      } else {
        text.append(letter || (next >= '0' && next <= '9') ? next : '_');
      }
    }
    return text.toString();
  }
}
