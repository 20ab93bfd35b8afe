package org.gatewarp.simulator.kernel.timed.settled.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;

/**
 * Says which nets of a design must be timed, and on what terms the others need not be.
 *
 * <p>An untimed flip-flop captures the settled value, and breaks no check, if two things hold. All
 * that leads to it is <em>at rest</em> when the edge leaves the port: the last change is over, and
 * the windows of its checks have closed. And nothing that changes after that reaches it before its
 * own hold time has passed.
 *
 * <p>A pass forwards finds the nets that would break those terms, given the {@link Lessons}. They
 * are timed, as are the nets that are watched or not plain, and all that leads to any of them, back
 * to untimed flip-flops and ports. A pass backwards then turns the terms into two distances for
 * each source, which the {@link Guard} tests.
 *
 * <pre>
 * a ── gate (20 to 30) ── D     the edge takes 50 to the flip-flop; its setup is 8, its hold 5
 *
 * a needs 30 + 8 to come to rest, and must not change until 50 + 5 - 20 after an edge
 * </pre>
 */
public final class Proof {
  /** The time to rest of a source that reaches a clear or a preset. */
  static final long ENDLESS = Lessons.FAR;

  private static final long NONE = -Lessons.FAR;

  /** Why a net is timed. One that leads to several has the first. */
  public enum Cause {
    WATCHED("lead to what is watched"),
    IRREGULAR("are or lead to latches, other clocks, loops or three-state cells"),
    CONTROL("belong to flip-flops whose clear or preset keeps changing"),
    LATE("are on paths that may not settle before the edge"),
    EARLY("are on paths that may break a hold time");

    public final String text;

    Cause(String text) {
      this.text = text;
    }
  }

  public final SettledDesign design;

  /** The cells that are timed, and the same by cause. */
  public final BitSet timed = new BitSet();

  public final Map<Cause, BitSet> causes = new EnumMap<>(Cause.class);

  /** The ports and untimed flip-flops that those read, or that are watched. */
  final BitSet launching = new BitSet();

  /** The untimed flip-flops. */
  final BitSet flipFlops = new BitSet();

  /** The untimed nets and all that leads to them, back to sources. Some of those are timed too. */
  final BitSet settled = new BitSet();

  /** For each source, how long after it changes all is at rest. For a flip-flop, after the edge. */
  final long[] toRest;

  /** For each source, how long after an active edge it may change. */
  final long[] holds;

  private final NodeGraph graph;
  private final BitSet watched = new BitSet();

  public Proof(SettledDesign design, IntPredicate isWatched, Lessons lessons) {
    this.design = design;
    graph = design.graph;
    Map<Cause, BitSet> seeds = judge(lessons);
    flipFlops.or(design.flipFlops);
    seeds.values().forEach(flipFlops::andNot);
    IntStream.range(0, graph.nets).filter(isWatched).forEach(watched::set);
    seeds.put(Cause.WATCHED, watched);
    seeds.forEach(this::timeCones);
    toRest = new long[graph.nets];
    holds = new long[graph.nets];
    setTerms();
  }

  /** Returns the nets that must be timed for their own sake. */
  private Map<Cause, BitSet> judge(Lessons lessons) {
    Map<Cause, BitSet> seeds = new EnumMap<>(Cause.class);
    Arrays.stream(Cause.values()).forEach(cause -> seeds.put(cause, new BitSet()));
    // The latest change before a moment of rest, which is 0, and the earliest one after an edge.
    long[] latest = new long[graph.nets];
    long[] earliest = Arrays.copyOf(lessons.after, graph.nets);
    BitSet restless = (BitSet) lessons.restless.clone();
    for (int net = 0; net < graph.nets; net++) {
      latest[net] = lessons.busy.get(net) && design.gates.get(net) ? 0 : -lessons.before[net];
      if (net == design.clock) {
        earliest[net] = 0;
        restless.set(net);
      } else if (design.flipFlops.get(net)) {
        latest[net] =
            Math.max(latest[net], design.launch(net, Math::max) - lessons.before[lessons.edge]);
        earliest[net] = Math.min(earliest[net], design.launch(net, Math::min));
      } else if (design.gates.get(net)) {
        for (int pin = 0; pin < graph.pins(net); pin++) {
          int source = graph.source(net, pin);
          latest[net] = Math.max(latest[net], latest[source] + design.delay(net, pin, Math::max));
          earliest[net] =
              Math.min(earliest[net], earliest[source] + design.delay(net, pin, Math::min));
          restless.set(net, restless.get(net) || restless.get(source));
        }
      } else if (graph.isEvaluated(net)) {
        mark(seeds, Cause.IRREGULAR, net, true);
      }
      mark(seeds, Cause.LATE, net, latest[net] >= 0 || lessons.busy.get(net));
    }
    design.flipFlops.stream()
        .forEach(
            net -> {
              StorageCell cell = design.tables.storage(net);
              for (int pin = 0; pin < cell.pins; pin++) {
                int source = graph.source(net, pin);
                mark(seeds, Cause.CONTROL, net, isControl(cell, pin) && restless.get(source));
                mark(seeds, Cause.LATE, net, latest[source] + window(cell) > 0);
                mark(seeds, Cause.EARLY, net, isData(cell, pin) && earliest[source] < hold(net));
              }
            });
    return seeds;
  }

  private static void mark(Map<Cause, BitSet> seeds, Cause cause, int net, boolean applies) {
    if (applies) {
      requireNonNull(seeds.get(cause)).set(net);
    }
  }

  private static boolean isData(StorageCell cell, int pin) {
    return (cell.dataPins >> pin & 1) != 0;
  }

  private static boolean isControl(StorageCell cell, int pin) {
    return pin != cell.clockPin && !isData(cell, pin);
  }

  /** Returns how long after a pin has changed its flip-flop is at rest. */
  private static int window(StorageCell cell) {
    return Math.max(1, cell.horizon());
  }

  /** Returns how long after the edge at the port a flip-flop's data may change. */
  private long hold(int flipFlop) {
    return design.arrival(flipFlop) + design.tables.storage(flipFlop).holdTime;
  }

  private void timeCones(Cause cause, BitSet seeds) {
    BitSet found = new BitSet();
    IntArrayList waiting = IntArrayList.newListWith(seeds.stream().toArray());
    while (!waiting.isEmpty()) {
      int net = waiting.removeAtIndex(waiting.size() - 1);
      if (flipFlops.get(net) || !graph.isEvaluated(net)) {
        launching.set(net);
      } else if (!timed.get(net)) {
        timed.set(net);
        found.set(net);
        for (int pin = 0; pin < graph.pins(net); pin++) {
          waiting.add(graph.circuit.fanin(net, pin));
        }
      }
    }
    causes.put(cause, found);
  }

  private void setTerms() {
    Arrays.fill(toRest, NONE);
    Arrays.fill(holds, NONE);
    settled.set(0, graph.nets);
    settled.andNot(timed);
    settled.stream().forEach(net -> toRest[net] = 1);
    flipFlops.stream()
        .forEach(
            net -> {
              StorageCell cell = design.tables.storage(net);
              for (int pin = 0; pin < cell.pins; pin++) {
                require(
                    graph.source(net, pin),
                    isControl(cell, pin) ? ENDLESS : window(cell),
                    isData(cell, pin) ? hold(net) : NONE);
              }
            });
    for (int net = graph.nets - 1; net >= 0; net--) {
      for (int pin = 0; settled.get(net) && design.gates.get(net) && pin < graph.pins(net); pin++) {
        require(
            graph.source(net, pin),
            toRest[net] + design.delay(net, pin, Math::max),
            holds[net] - design.delay(net, pin, Math::min));
      }
      if (flipFlops.get(net)) {
        assert holds[net] <= design.launch(net, Math::min);
        toRest[net] += design.launch(net, Math::max);
      }
    }
  }

  private void require(int net, long rest, long hold) {
    settled.set(net);
    toRest[net] = Math.max(toRest[net], rest);
    holds[net] = Math.max(holds[net], hold);
  }

  public boolean watches(int net) {
    return watched.get(net);
  }

  /** Whether a net is timed, and a source of what is not. */
  public boolean crosses(int net) {
    return timed.get(net) && settled.get(net) && !design.gates.get(net);
  }

  /** Returns the gates and flip-flops of a state that the untimed logic cannot start from. */
  public BitSet busy(KernelState state) {
    BitSet busy = new BitSet();
    for (int net = settled.nextSetBit(0); net >= 0; net = settled.nextSetBit(net + 1)) {
      if (flipFlops.get(net)
          ? !isAtRest(net, state)
          : design.gates.get(net) && state.due[net] != Kernel.NEVER) {
        busy.set(net);
      }
    }
    return busy;
  }

  private boolean isAtRest(int net, KernelState state) {
    CheckedCell checked = design.tables.checked(net);
    FlipFlopTable table = design.table(net);
    return state.due[net] == Kernel.NEVER
        && state.due[design.tables.alarmOf(net)] == Kernel.NEVER
        && (checked == null || state.time - state.log.at(checked.index).last() >= checked.horizon)
        && state.stored[net] == table.pair(state.values[net])
        && table.rests(design.tables.storage(net), graph.row(net, state.values), state.values[net]);
  }
}
