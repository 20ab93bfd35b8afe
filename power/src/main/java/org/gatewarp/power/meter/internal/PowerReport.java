package org.gatewarp.power.meter.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;

/**
 * The mean power of a window, by group, by instance and by net. A charge's glitch share is that of
 * its net's changes.
 */
public final class PowerReport {
  private static final List<String> GROUPS = List.of("sequential", "combinational", "clock");
  private static final int MOST_CELLS = 200;
  private static final int MOST_NETS = 50;

  private final Watts whole = new Watts();
  private final Map<String, Watts> groups = new LinkedHashMap<>();
  private final Map<String, Watts> scopes = new TreeMap<>();
  private final Watts[] cells;
  private final Map<Integer, Watts> nets = new TreeMap<>();
  private final LoadedCells loaded;
  private final Trace trace;
  private final long from;
  private final long to;
  private final List<String> notes;

  private static final class Watts {
    double internal;
    double switching;
    double leakage;
    double glitchInternal;
    double glitchSwitching;

    void add(Watts more) {
      internal += more.internal;
      switching += more.switching;
      leakage += more.leakage;
      glitchInternal += more.glitchInternal;
      glitchSwitching += more.glitchSwitching;
    }

    double total() {
      return internal + switching + leakage;
    }

    double glitch() {
      return glitchInternal + glitchSwitching;
    }

    Map<String, Object> toMap() {
      Map<String, Object> map = new LinkedHashMap<>();
      map.put("total", total());
      map.put("internal", internal);
      map.put("switching", switching);
      map.put("leakage", leakage);
      map.put("glitch", glitch());
      map.put("glitch_internal", glitchInternal);
      map.put("glitch_switching", glitchSwitching);
      return map;
    }
  }

  PowerReport(
      LoadedCells loaded,
      List<Charge> charges,
      NetTotals totals,
      Trace trace,
      long from,
      long to,
      List<String> notes) {
    this.loaded = loaded;
    this.trace = trace;
    this.from = from;
    this.to = to;
    this.notes = notes;
    GROUPS.forEach(group -> groups.put(group, new Watts()));
    cells = Stream.generate(Watts::new).limit(loaded.instances.size()).toArray(Watts[]::new);
    for (Charge charge : charges) {
      Watts watts = watts(charge, totals);
      nets.computeIfAbsent(charge.net, unused -> new Watts()).add(watts);
      (charge.instance == null ? group("combinational") : cells[charge.instance.number()])
          .add(watts);
    }
    for (LoadedCells.Instance instance : loaded.instances) {
      Watts own = cells[instance.number()];
      own.leakage = instance.power().leakage(pin -> chanceOfOne(instance.net(pin), totals));
      group(groupOf(instance)).add(own);
      List<String> scope = instance.cell().scope();
      for (int depth = 1; depth <= scope.size(); depth++) {
        scopes
            .computeIfAbsent(String.join("/", scope.subList(0, depth)), unused -> new Watts())
            .add(own);
      }
    }
    groups.values().forEach(whole::add);
  }

  private Watts group(String name) {
    return requireNonNull(groups.get(name));
  }

  private Watts watts(Charge charge, NetTotals totals) {
    int root = loaded.root(charge.net);
    double all = charge.joules(totals, root) / (Trace.TICK_SECONDS * (to - from));
    double glitch =
        loaded.isClock(root) ? 0 : all * totals.glitches(root) / Math.max(1, totals.toggles(root));
    Watts watts = new Watts();
    if (charge.isInternal) {
      watts.internal = all;
      watts.glitchInternal = glitch;
    } else {
      watts.switching = all;
      watts.glitchSwitching = glitch;
    }
    return watts;
  }

  /** An x counts as either level, and an open pin too. */
  private double chanceOfOne(int net, NetTotals totals) {
    if (net == LoadedCells.NONE) {
      return 0.5;
    }
    int root = loaded.root(net);
    double chance =
        (totals.timeAt(root, Logic.ONE, to) + totals.timeAt(root, Logic.X, to) / 2.0) / (to - from);
    return (loaded.roots[net] & 1) == 0 ? chance : 1 - chance;
  }

  /** A clock gate belongs to the clock, and a flip-flop that divides one does not. */
  private String groupOf(LoadedCells.Instance instance) {
    IntSummaryStatistics clocks =
        instance.cell().outputs().stream()
            .mapToInt(instance::net)
            .filter(net -> net != LoadedCells.NONE)
            .map(net -> loaded.isClock(net) ? 1 : 0)
            .summaryStatistics();
    return instance.power().isSequential()
        ? "sequential"
        : clocks.getMin() == 1 ? "clock" : "combinational";
  }

  /** Returns all the figures, in watts, under the keys of a power file. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = whole.toMap();
    map.put("from_ps", from);
    map.put("to_ps", to);
    Trace.Row peak = trace.peak();
    map.put(
        "peak",
        new TreeMap<>(
            Map.of(
                "start_ps",
                peak.start(),
                "end_ps",
                peak.end(),
                "total",
                peak.dynamic() + whole.leakage)));
    map.put("groups", maps(groups.entrySet().stream()));
    map.put("instances", maps(scopes.entrySet().stream()));
    map.put(
        "cells",
        dearest(
            IntStream.range(0, cells.length).boxed(),
            cell -> cells[cell],
            cell -> loaded.instances.get(cell).cell().path(),
            MOST_CELLS));
    map.put(
        "nets",
        dearest(
            nets.keySet().stream(), net -> requireNonNull(nets.get(net)), loaded::name, MOST_NETS));
    map.put("notes", notes);
    return map;
  }

  private static Map<String, Object> dearest(
      Stream<Integer> items, IntFunction<Watts> watts, IntFunction<String> name, int most) {
    return maps(
        items
            .sorted(Comparator.comparingDouble(item -> -watts.apply(item).total()))
            .limit(most)
            .map(item -> Map.entry(name.apply(item), watts.apply(item))));
  }

  private static Map<String, Object> maps(Stream<Map.Entry<String, Watts>> entries) {
    Map<String, Object> maps = new LinkedHashMap<>();
    entries.forEach(entry -> maps.put(entry.getKey(), entry.getValue().toMap()));
    return maps;
  }

  /** Returns a small table, the peak, and what is left out. */
  public List<String> summary() {
    List<String> lines =
        new ArrayList<>(
            List.of("power, W        internal  switching    leakage      total   share  glitches"));
    Stream.concat(groups.entrySet().stream(), Stream.of(Map.entry("total", whole)))
        .forEach(
            entry -> {
              Watts watts = entry.getValue();
              lines.add(
                  String.format(
                      Locale.ROOT,
                      "%-13s %10.2e %10.2e %10.2e %10.2e %6.1f%% %8.1f%%",
                      entry.getKey(),
                      watts.internal,
                      watts.switching,
                      watts.leakage,
                      watts.total(),
                      percent(watts.total(), whole.total()),
                      percent(watts.glitch(), watts.total())));
            });
    Trace.Row peak = trace.peak();
    lines.add(
        String.format(
            Locale.ROOT,
            "the peak is %.2e W, from %s to %s",
            peak.dynamic() + whole.leakage,
            Ticks.inNanoseconds(peak.start()),
            Ticks.inNanoseconds(peak.end())));
    notes.forEach(note -> lines.add("power: " + Diagnostic.printable(note)));
    return lines;
  }

  private static double percent(double part, double all) {
    return all == 0 ? 0 : 100 * part / all;
  }

  /** Writes the trace, if it was kept. Leakage is its mean in every row. */
  public void writeTrace(Writer out) throws IOException {
    trace.writeCsv(out, whole.leakage);
  }

  /**
   * Returns at most a thousand points of that trace, each with its first tick, its mean and its
   * highest.
   */
  public List<double[]> outline() throws IOException {
    return trace.outline(whole.leakage);
  }

  /** Returns what the figures leave out. */
  public List<String> notes() {
    return notes;
  }
}
