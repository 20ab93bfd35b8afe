package org.gatewarp.simulator.slack.internal;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Check;

/**
 * What the delays allow in any run: the slowest paths between storage, and how long after each
 * clock edge each input must wait. No path is taken to be false.
 *
 * <p>An <em>edge</em> is a clock's {@code column << 1 | level}. One pass for each gives every
 * change its earliest and latest time after that edge.
 */
public final class StaticPaths {
  /**
   * The time of a change that an edge cannot make, and the wait of an input that it does not take.
   */
  public static final long NONE = Long.MIN_VALUE / 2;

  private final TimingGraph graph;
  private final Circuit circuit;
  private final int[] order;

  /** The nets that a clock reaches through gates alone. Their other pins only enable that. */
  private final BitSet tree = new BitSet();

  /** A change at some time after an edge. */
  public record Step(int net, int level, long time) {}

  /**
   * The slowest way into some storage, from the clock's port to the pin.
   *
   * @param period the shortest that it allows; a path from one edge to the other has half of it
   */
  public record Path(int net, long period, List<Step> steps) {}

  private record Arrivals(long[] earliest, long[] latest, int[] latestFrom) {}

  public StaticPaths(TimingGraph graph) {
    this.graph = graph;
    circuit = graph.circuit;
    order = graph.order;
    graph.clocks.stream().map(graph.netlist::input).forEach(tree::set);
    for (int net : order) {
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        tree.set(
            net,
            tree.get(net) || (graph.model.follows(net, pin) && tree.get(circuit.fanin(net, pin))));
      }
    }
  }

  private static long[] unreached(int changes) {
    long[] times = new long[changes];
    Arrays.fill(times, NONE);
    return times;
  }

  private Arrivals arrivals(int edge) {
    int changes = 2 * circuit.netCount();
    Arrivals all = new Arrivals(unreached(changes), unreached(changes), new int[changes]);
    int port = graph.netlist.input(edge >> 1) << 1 | (edge & 1);
    all.earliest[port] = 0;
    all.latest[port] = 0;
    all.latestFrom[port] = -1;
    for (int net : order) {
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        boolean counts =
            graph.passes(net, pin) && (!tree.get(net) || tree.get(circuit.fanin(net, pin)));
        for (int levels = 0; counts && levels < 4; levels++) {
          arrive(all, net << 1 | levels >> 1, pin, levels & 1);
        }
      }
    }
    return all;
  }

  private void arrive(Arrivals all, int change, int pin, int level) {
    int source = graph.source(change >> 1, pin, level);
    if (all.latest[source] != NONE && graph.leads(change, pin, level)) {
      long early = all.earliest[source] + graph.delay(change, pin, level, Math::min);
      long late = all.latest[source] + graph.delay(change, pin, level, Math::max);
      all.earliest[change] =
          all.latest[change] == NONE ? early : Math.min(all.earliest[change], early);
      if (late > all.latest[change]) {
        all.latest[change] = late;
        all.latestFrom[change] = source;
      }
    }
  }

  /** Returns the slowest path into each of so many cells, the slowest first. */
  public List<Path> slowest(int count) {
    record End(int net, long period, int change, Arrivals launch) {}
    Map<Integer, End> ends = new HashMap<>();
    for (int clock : graph.clocks.stream().toArray()) {
      List<Arrivals> edges = List.of(arrivals(clock << 1), arrivals(clock << 1 | 1));
      for (TimingGraph.Limit limit : graph.limits) {
        for (int pair = 0; pair < 4 && limit.type() == Check.Type.SETUP; pair++) {
          Arrivals launch = edges.get(pair & 1);
          long data = launch.latest[limit.data()];
          long capture = edges.get(pair >> 1).earliest[limit.clock()];
          if (data != NONE && capture != NONE && !tree.get(limit.data() >> 1)) {
            long period = (data + limit.ticks() - capture) * (pair >> 1 == (pair & 1) ? 1 : 2);
            ends.merge(
                limit.net(),
                new End(limit.net(), period, limit.data(), launch),
                (one, other) -> other.period > one.period ? other : one);
          }
        }
      }
    }
    return ends.values().stream()
        .sorted(Comparator.comparingLong((End end) -> -end.period).thenComparingInt(End::net))
        .limit(count)
        .map(end -> new Path(end.net, end.period, steps(end.launch, end.change)))
        .toList();
  }

  private static List<Step> steps(Arrivals launch, int last) {
    ArrayDeque<Step> steps = new ArrayDeque<>();
    // A loop is cut at a change that comes no sooner.
    for (int change = last;
        change >= 0 && (steps.isEmpty() || launch.latest[change] < steps.getFirst().time);
        change = launch.latestFrom[change]) {
      steps.addFirst(new Step(change >> 1, change & 1, launch.latest[change]));
    }
    return List.copyOf(steps);
  }

  /**
   * Returns for each column how long after an edge it must wait, so that no storage sees it before
   * that edge, or within the hold time.
   */
  public long[] waits(int edge) {
    long[] arrivals = arrivals(edge).earliest;
    long[] waits = unreached(arrivals.length);
    for (TimingGraph.Limit limit : graph.limits) {
      if (!limit.type().looksBack() && arrivals[limit.clock()] != NONE) {
        waits[limit.data()] =
            Math.max(waits[limit.data()], arrivals[limit.clock()] + limit.ticks() + 1);
      }
    }
    for (int at = 2 * order.length - 1; at >= 0; at--) {
      int change = order[at >> 1] << 1 | (at & 1);
      for (int side = 0;
          waits[change] != NONE && side < 2 * circuit.faninCount(change >> 1);
          side++) {
        int pin = side >> 1;
        if (graph.model.follows(change >> 1, pin) && graph.leads(change, pin, side & 1)) {
          int source = graph.source(change >> 1, pin, side & 1);
          waits[source] =
              Math.max(
                  waits[source], waits[change] - graph.delay(change, pin, side & 1, Math::min));
        }
      }
    }
    return IntStream.range(0, graph.netlist.inputCount())
        .map(graph.netlist::input)
        .mapToLong(net -> tree.get(net) ? NONE : Math.max(waits[net << 1], waits[net << 1 | 1]))
        .toArray();
  }

  /**
   * Returns for each net how long a clock takes to its clock pin, or {@link #NONE} unless it is
   * storage which that clock reaches.
   */
  public long[] latencies(int clock) {
    long[] latencies = unreached(circuit.netCount());
    for (int level = 0; level <= 1; level++) {
      long[] arrivals = arrivals(clock << 1 | level).earliest;
      for (TimingGraph.Limit limit : graph.limits) {
        latencies[limit.net()] = Math.max(latencies[limit.net()], arrivals[limit.clock()]);
      }
    }
    return latencies;
  }

  /**
   * Returns for each column a width below which none of its pulses gets past buffers and inverters.
   */
  public long[] runts() {
    long[] widths = new long[circuit.netCount()];
    Arrays.fill(widths, Long.MAX_VALUE);
    IntStream.range(0, graph.netlist.outputCount())
        .map(graph.netlist::output)
        .forEach(net -> widths[net] = 0);
    for (int at = order.length - 1; at >= 0; at--) {
      int net = order[at];
      long own = 0;
      if (graph.repeats(net)) {
        int inverts = graph.leads(net << 1, 0, Logic.ZERO) ? 0 : 1;
        own =
            Math.max(
                widths[net],
                Math.min(
                    graph.delay(net << 1, 0, inverts, Math::min),
                    graph.delay(net << 1 | 1, 0, inverts ^ 1, Math::min)));
      }
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        widths[circuit.fanin(net, pin)] = Math.min(widths[circuit.fanin(net, pin)], own);
      }
    }
    return IntStream.range(0, graph.netlist.inputCount())
        .mapToLong(column -> widths[graph.netlist.input(column)])
        .toArray();
  }
}
