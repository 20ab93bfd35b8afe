package org.gatewarp.simulator.slack.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.epoch.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Hears the changes of a run, and finds the least slack of each cell.
 *
 * <p>Slack is not the distance to the nearest edge: data that misses its edge by half a cycle is
 * far from both. So each change inherits the {@link Launch} of the one that caused it, which is the
 * one whose delay fits. Data belongs after the last edge that was launched no later than itself,
 * and before the next, wherever it arrives. That is how a static analyser pairs them too.
 *
 * <p>Most nets are short wires and the clock tree. They only repeat a <em>root</em> a fixed time
 * later, so it does not hear of them, and an edge costs nothing for storage whose data is still.
 */
public final class SlackMeter {
  /** A cause is a change, and the least and the greatest delay from it. */
  private static final int FIELDS = 3;

  /** A longer wire may swallow pulses, or have several on their way. */
  private static final int LONGEST_REPEATED_WIRE = 50;

  private final TimingGraph graph;

  /** For each change, the one that it repeats, which may be itself, and how much later. */
  private final int[] roots;

  private final int[] offsets;

  private final byte[] values;
  private final int[] causeStarts;
  private final int[] causes;

  /** For each change, when it last came, its launch, and whether storage was on its way. */
  private final long[] times;

  private final @Nullable Launch[] launches;
  private final boolean[] isStored;

  /** The same of the last time that it came straight from an input. */
  private final long[] timesFromInputs;

  private final @Nullable Launch[] fromInputs;

  /**
   * For each root, the checks that have it as their data, and those that wait for it as their edge.
   */
  private final Checked[][] ofData;

  private final @Nullable Checked[] waiting;
  private final List<Checked> all = new ArrayList<>();

  /** For each input's net, how often it has changed. */
  private final long[] counts;

  /** The change of an input from which others stem. {@code count} says which of that input's. */
  private record Launch(long time, int port, long count) {}

  /** One setup or hold limit as the run goes. */
  private final class Checked {
    final TimingGraph.Limit limit;
    final boolean isSetup;
    long slack = Slack.UNTESTED;
    long period = Slack.UNTESTED;

    /** The next that waits for the same edge, or itself if it is the last. */
    @Nullable Checked next;

    /** Data whose edge may be still to come. */
    long dataAt;

    @Nullable Launch data;
    boolean isFromStorage;

    Checked(TimingGraph.Limit limit) {
      this.limit = limit;
      isSetup = limit.type() == Check.Type.SETUP;
    }

    void takeData(long time, Launch launch, boolean stored) {
      if (holds(limit.dataWhen()) && (isSetup || !launch.equals(data))) {
        dataAt = time + offsets[limit.data()];
        data = launch;
        isFromStorage = stored;
        measure();
        awaitEdge();
      }
    }

    void awaitEdge() {
      int edge = roots[limit.clock()];
      if (data != null && next == null) {
        next = Objects.requireNonNullElse(waiting[edge], this);
        waiting[edge] = this;
      }
    }

    /**
     * Setup is judged by the first edge that was launched after the data, and hold by each other.
     */
    void measure() {
      Launch edge = launches[roots[limit.clock()]];
      if (data == null || edge == null) {
        return;
      }
      boolean isLater = edge.time > data.time;
      if (isLater == isSetup && holds(limit.clockWhen())) {
        long gap = dataAt - times[roots[limit.clock()]] - offsets[limit.clock()];
        long found = (isSetup ? -gap : gap) - limit.ticks();
        slack = Math.min(slack, found);
        if (isSetup && isFromStorage && data.port == edge.port) {
          long halves = edge.count - data.count;
          period =
              Slack.longer(period, -Math.floorDiv(-2 * (edge.time - data.time - found), halves));
        }
      }
      data = isLater ? null : data;
    }

    private boolean holds(@Nullable Condition when) {
      int row = 0;
      for (int pin = 0; when != null && pin < graph.circuit.faninCount(limit.net()); pin++) {
        int root = roots[graph.source(limit.net(), pin, Logic.ZERO)];
        row |= Rows.read(values[root >> 1] ^ (root & 1)) << (2 * pin);
      }
      return when == null || when.holds(row);
    }
  }

  public SlackMeter(TimingGraph graph) {
    this.graph = graph;
    values = Snapshot.unknown(graph.circuit.netCount()).values();
    int changes = 2 * values.length;
    times = new long[changes];
    launches = new Launch[changes];
    isStored = new boolean[changes];
    timesFromInputs = new long[changes];
    fromInputs = new Launch[changes];
    counts = new long[values.length];
    roots = IntStream.range(0, changes).toArray();
    offsets = new int[changes];
    Arrays.stream(graph.order).forEach(this::findRoot);
    waiting = new Checked[changes];
    causeStarts = new int[changes + 1];
    causes = listCauses();
    graph.limits.stream()
        .filter(limit -> limit.type() == Check.Type.SETUP || limit.type() == Check.Type.HOLD)
        .forEach(limit -> all.add(new Checked(limit)));
    ofData = checksByData();
  }

  private void findRoot(int net) {
    if (!graph.repeats(net)) {
      return;
    }
    int source = graph.circuit.fanin(net, 0);
    int port = roots[source << 1] >> 1;
    boolean isTree = graph.clocks.stream().anyMatch(column -> graph.netlist.input(column) == port);
    boolean isWire = graph.netlist.annotations().cells().isWire(net);
    int inverts = graph.leads(net << 1, 0, Logic.ZERO) ? 0 : 1;
    int[] delays = {
      graph.delay(net << 1, 0, inverts, Math::max),
      graph.delay(net << 1 | 1, 0, inverts ^ 1, Math::max)
    };
    for (int level = 0;
        level <= 1
            && (isTree || (isWire && Math.max(delays[0], delays[1]) <= LONGEST_REPEATED_WIRE));
        level++) {
      roots[net << 1 | level] = roots[source << 1 | (level ^ inverts)];
      offsets[net << 1 | level] = offsets[source << 1 | (level ^ inverts)] + delays[level];
    }
  }

  /** Whether it must hear of a net. */
  public boolean wants(int net) {
    return roots[net << 1] == net << 1;
  }

  private int[] listCauses() {
    IntArrayList list = new IntArrayList();
    for (int change = 0; change < times.length; change++) {
      for (int side = 0; side < 2 * graph.circuit.faninCount(change >> 1); side++) {
        int pin = side >> 1;
        int level = side & 1;
        if (graph.leads(change, pin, level)) {
          int source = graph.source(change >> 1, pin, level);
          list.addAll(
              roots[source],
              offsets[source] + graph.delay(change, pin, level, Math::min),
              offsets[source] + graph.delay(change, pin, level, Math::max));
        }
      }
      causeStarts[change + 1] = list.size();
    }
    return list.toArray();
  }

  private Checked[][] checksByData() {
    Checked[][] lists = new Checked[times.length][];
    Arrays.fill(lists, new Checked[0]);
    for (Checked checked : all) {
      int at = roots[checked.limit.data()];
      lists[at] = Arrays.copyOf(lists[at], lists[at].length + 1);
      lists[at][lists[at].length - 1] = checked;
    }
    return lists;
  }

  /** Takes a net's new value. Calls come in time order. */
  public void changed(long time, int net, int value) {
    boolean isClean = value + values[net] == 1;
    values[net] = (byte) Rows.read(value);
    if (value > Logic.ONE) {
      return;
    }
    int change = net << 1 | value;
    Launch launch = trace(change, time);
    if (isClean && launch != null) {
      for (Checked checked : ofData[change]) {
        checked.takeData(time, launch, isStored[change]);
      }
    }
    Checked first = waiting[change];
    waiting[change] = null;
    for (Checked checked = first; checked != null; ) {
      Checked next = checked.next == checked ? null : checked.next;
      checked.next = null;
      checked.measure();
      checked.awaitEdge();
      checked = next;
    }
  }

  /** A change that no delay explains has no launch, so every slack is that of a true path. */
  private @Nullable Launch trace(int change, long time) {
    int net = change >> 1;
    int cause = -1;
    for (int at = causeStarts[change]; at < causeStarts[change + 1]; at += FIELDS) {
      long taken = time - times[causes[at]];
      if (taken >= causes[at + 1]
          && taken <= causes[at + 2]
          && (cause < 0 || times[causes[at]] > times[cause])) {
        cause = causes[at];
      }
    }
    times[change] = time;
    isStored[change] =
        cause >= 0
            && (isStored[cause]
                || (graph.model.stores(net) && graph.model.type(net).outputPins() == 0));
    launches[change] =
        cause >= 0
            ? launches[cause]
            : graph.circuit.kind(net) == Kind.INPUT ? new Launch(time, net, ++counts[net]) : null;
    if (!isStored[change]) {
      timesFromInputs[change] = time;
      fromInputs[change] = launches[change];
    }
    return launches[change];
  }

  /** Returns those of the cells that the run has put to any test, in the order of their nets. */
  public List<Slack> slacks() {
    Map<Integer, Slack> byNet = new TreeMap<>();
    for (Checked each : all) {
      if (each.slack != Slack.UNTESTED) {
        byNet.merge(
            each.limit.net(),
            new Slack(
                each.limit.net(),
                each.isSetup ? each.slack : Slack.UNTESTED,
                each.isSetup ? Slack.UNTESTED : each.slack,
                each.period),
            Slack::and);
      }
    }
    return List.copyOf(byNet.values());
  }

  /**
   * Returns the input whose change has just broken a check, or -1 if that came by way of storage.
   */
  public int sourceOf(long time, int net, int index) {
    Check check = graph.checks(net).get(index);
    for (int level = 0; level <= 1; level++) {
      int data = graph.source(net, check.data(), level);
      Launch launch = fromInputs[roots[data]];
      long gap = time - offsets[data] - timesFromInputs[roots[data]];
      if (launch != null && gap >= 0 && gap <= check.limit()) {
        return launch.port;
      }
    }
    return -1;
  }
}
