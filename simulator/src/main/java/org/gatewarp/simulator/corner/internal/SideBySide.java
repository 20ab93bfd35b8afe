package org.gatewarp.simulator.corner.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.slack.internal.SlackMeter;
import org.gatewarp.simulator.slack.internal.StaticPaths;
import org.gatewarp.simulator.slack.internal.TimingGraph;
import org.jspecify.annotations.Nullable;

/**
 * Runs the two designs of a {@link Pairing}, and compares their items.
 *
 * <p>Storage is compared just before each rising edge of its own clock, and outputs before each of
 * the main one. An x without delays matches anything. Storage that differs then is only a
 * <em>suspect</em>: the edge is still on its way to it, and until that arrives it may catch up.
 */
final class SideBySide {
  /** They are its time, net, check and slack, and what {@link SlackMeter#sourceOf} says. */
  static final int WORDS_PER_VIOLATION = 5;

  private static final int NONE = -1;

  private final Pairing pairing;
  private final Side plain;
  private final Side timed;
  private final SlackMeter meter;

  /** For each item, its clock's column, and how long that takes to reach it. */
  private final int[] clocks;

  private final long[] latencies;

  /** The items whose two values are not the same. */
  private final BitSet unequal = new BitSet();

  private final Map<Integer, Difference> suspects = new TreeMap<>();

  /** Until the first difference is certain, all that was unequal in each suspect's cycle. */
  private final Map<Long, Map<Integer, Difference>> candidates = new HashMap<>();

  private final LongArrayList violations = new LongArrayList();
  private final long[] differsAt;
  private @Nullable Difference first;
  private long cycles;

  /** One of the designs as it runs. */
  private final class Side implements KernelListener {
    final Stepper run;
    final boolean isTimed;
    final long settling;
    final byte[] values;
    final long[] changedAt;

    /** The items that have left their first x. */
    final BitSet known = new BitSet();

    /** The items on each net as a chain. */
    final int[] firstItems;

    final int[] nextItems;

    Side(Netlist netlist, int[] nets, boolean isTimed) {
      this.isTimed = isTimed;
      settling = netlist.defaultPeriod();
      values = Snapshot.unknown(nets.length).values();
      changedAt = new long[nets.length];
      firstItems = new int[netlist.circuit().netCount()];
      nextItems = new int[nets.length];
      Arrays.fill(firstItems, NONE);
      for (int item = 0; item < nets.length; item++) {
        nextItems[item] = firstItems[nets[item]];
        firstItems[nets[item]] = item;
      }
      run =
          new Stepper(
              netlist,
              pairing.frame(),
              pairing.init(),
              /* undoable= */ false,
              /* skips= */ !isTimed);
      run.listen(this);
    }

    @Override
    public boolean wants(int net) {
      return firstItems[net] != NONE || (isTimed && meter.wants(net));
    }

    @Override
    public void changed(long time, int change) {
      if (isTimed && meter.wants(Change.net(change))) {
        meter.changed(time, Change.net(change), Change.to(change));
      }
      for (int item = firstItems[Change.net(change)]; item != NONE; item = nextItems[item]) {
        values[item] = (byte) Rows.read(Change.to(change));
        changedAt[item] = isTimed ? time - latencies[item] : time;
        unequal.set(
            item, plain.values[item] != Logic.X && plain.values[item] != timed.values[item]);
        if (values[item] != Logic.X) {
          known.set(item);
        }
        if (isTimed && !suspects.isEmpty()) {
          pardon(item, time);
        }
      }
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      violations.addAll(time, net, check, slack, NONE);
    }

    void reach(long time) {
      int first = violations.size();
      run.runTo(time, Long.MAX_VALUE);
      run.commit(time);
      for (int at = first; at < violations.size(); at += WORDS_PER_VIOLATION) {
        violations.set(
            at + WORDS_PER_VIOLATION - 1,
            meter.sourceOf(
                violations.get(at), (int) violations.get(at + 1), (int) violations.get(at + 2)));
      }
    }
  }

  SideBySide(Pairing pairing) {
    this.pairing = pairing;
    Netlist netlist = Netlist.of(pairing.timed());
    TimingGraph graph = new TimingGraph(netlist, BitSet.valueOf(pairing.clocks()));
    meter = new SlackMeter(graph);
    clocks = new int[pairing.timedNets().length];
    latencies = new long[clocks.length];
    findClocks(graph);
    differsAt = new long[pairing.testEnds().length + 1];
    Arrays.fill(differsAt, NONE);
    plain = new Side(Netlist.of(pairing.plain()), pairing.plainNets(), /* isTimed= */ false);
    timed = new Side(netlist, pairing.timedNets(), /* isTimed= */ true);
  }

  /** The main clock comes last, so that it has whatever it reaches. */
  private void findClocks(TimingGraph graph) {
    Arrays.fill(clocks, pairing.clock());
    StaticPaths paths = new StaticPaths(graph);
    for (int clock :
        IntStream.concat(
                graph.clocks.stream().filter(each -> each != pairing.clock()),
                graph.clocks.stream().filter(each -> each == pairing.clock()))
            .toArray()) {
      long[] found = paths.latencies(clock);
      for (int item = 0; item < pairing.storage(); item++) {
        if (found[pairing.timedNets()[item]] != StaticPaths.NONE) {
          clocks[item] = clock;
          latencies[item] = found[pairing.timedNets()[item]];
        }
      }
    }
  }

  /** Carries out a script, and returns its violations. */
  long[] follow(Script script) {
    long[] steps = script.steps();
    for (int at = 0; at < steps.length; at += 2) {
      int action = (int) steps[at + 1] & 3;
      int argument = (int) (steps[at + 1] >> 2);
      Side side = action == Script.DRIVE_PLAIN || action == Script.REACH ? plain : timed;
      if (side.run.time() < steps[at]) {
        side.reach(steps[at]);
      }
      if (action == Script.COMPARE) {
        cycles += argument == pairing.clock() ? 1 : 0;
        compare(steps[at], item -> clocks[item] == argument);
      } else if (action != Script.REACH) {
        side.run.drive(steps[at], argument >> 2, argument & 3);
      }
    }
    if (script.isLast()) {
      long end = timed.run.time() + timed.settling;
      plain.reach(plain.run.time() + plain.settling);
      timed.reach(end);
      compare(end, item -> script.isInStep());
      convict(Kernel.NEVER);
    }
    long[] found = violations.toArray();
    violations.clear();
    return found;
  }

  private void compare(long time, IntPredicate isDue) {
    convict(time);
    if (unequal.isEmpty()) {
      return;
    }
    Map<Integer, Difference> all = new TreeMap<>();
    unequal.stream()
        // At the start, a value may not have come through yet.
        .filter(item -> time > timed.settling || timed.known.get(item))
        .forEach(
            item ->
                all.put(
                    item,
                    new Difference(
                        pairing.timedNets()[item],
                        Math.max(NONE, item - pairing.storage()),
                        time - 1,
                        Math.max(plain.changedAt[item], timed.changedAt[item]),
                        plain.values[item],
                        timed.values[item],
                        0)));
    all.forEach(
        (item, difference) -> {
          if (isDue.test(item) && suspects.putIfAbsent(item, difference) == null && first == null) {
            candidates.put(time - 1, all);
          }
        });
  }

  private void pardon(int item, long time) {
    Difference suspect = suspects.get(item);
    if (suspect != null
        && time <= suspect.time() + latencies[item]
        && timed.values[item] == suspect.expected()) {
      suspects.remove(item);
      candidates.getOrDefault(suspect.time(), new HashMap<>()).remove(item);
    }
  }

  /** Ends the doubt over the suspects that their edges have reached before a tick. */
  private void convict(long time) {
    if (suspects.isEmpty()) {
      candidates.clear();
      return;
    }
    long earliest = Kernel.NEVER;
    for (Iterator<Map.Entry<Integer, Difference>> each = suspects.entrySet().iterator();
        each.hasNext(); ) {
      Map.Entry<Integer, Difference> suspect = each.next();
      long seen = suspect.getValue().time();
      if (seen + latencies[suspect.getKey()] < time) {
        int test = (int) Arrays.stream(pairing.testEnds()).filter(end -> end <= seen).count();
        differsAt[test] = differsAt[test] == NONE ? seen : Math.min(differsAt[test], seen);
        earliest = Math.min(earliest, seen);
        each.remove();
      }
    }
    if (first == null && earliest != Kernel.NEVER) {
      first = blame(requireNonNull(candidates.get(earliest)).values());
    }
  }

  /** An output is to blame only if no storage is. That which went wrong first has led the rest. */
  private static Difference blame(Collection<Difference> all) {
    Difference found =
        Collections.min(
            all,
            Comparator.comparing((Difference each) -> each.column() != NONE)
                .thenComparingLong(Difference::since));
    return new Difference(
        found.net(),
        found.column(),
        found.time(),
        found.since(),
        found.expected(),
        found.actual(),
        all.size() - 1);
  }

  /** Returns what it has found, once the last script is done. */
  Outcome outcome() {
    return new Outcome(
        cycles,
        pairing.storage() - plain.known.get(0, pairing.storage()).cardinality(),
        differsAt,
        first,
        meter.slacks());
  }
}
