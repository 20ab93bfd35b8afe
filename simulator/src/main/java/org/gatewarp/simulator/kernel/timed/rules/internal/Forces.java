package org.gatewarp.simulator.kernel.timed.rules.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.version.Intervention;

/** The forces and flips on a fragment's nets. They depend on time alone, so never roll back. */
public final class Forces {
  private static final int[] NO_NETS = {};

  private final long period;
  private final long reach;
  private final BitSet affected = new BitSet();
  private final IntObjectHashMap<List<Intervention>> byNet = new IntObjectHashMap<>();
  private final LongObjectHashMap<IntArrayList> netsByCycle = new LongObjectHashMap<>();

  /** The interventions must be in the order of their cycles. */
  public Forces(Fragment fragment, long period, List<Intervention> interventions) {
    this.period = period;
    reach = Math.min(fragment.clocking().reach(), period - 1);
    IntIntHashMap localNets = new IntIntHashMap();
    IntStream.range(0, fragment.nets())
        .forEach(net -> localNets.put(fragment.globalNets()[net], net));
    for (Intervention each : interventions) {
      if (localNets.containsKey(each.net())) {
        int net = localNets.get(each.net());
        affected.set(net);
        byNet.getIfAbsentPut(net, ArrayList::new).add(each);
        netsByCycle.getIfAbsentPut(each.cycle(), IntArrayList::new).add(net);
      }
    }
  }

  /** Returns the nets to which something is done in the cycle that holds a time. */
  public int[] netsAt(long time) {
    IntArrayList nets = netsByCycle.get(time / period);
    return nets == null ? NO_NETS : nets.toArray();
  }

  /** Returns what a net shows at a time, given what its driver gives. */
  public int shown(int net, int driven, long time) {
    int shown = driven;
    for (Intervention each : affected.get(net) ? byNet.get(net) : List.<Intervention>of()) {
      if (each.cycle() * period <= time) {
        shown =
            switch (each.action()) {
              case FORCE_0 -> Logic.ZERO;
              case FORCE_1 -> Logic.ONE;
              case FORCE_X -> Logic.X;
              case RELEASE -> driven;
              case FLIP -> shown;
            };
      }
    }
    return shown;
  }

  /** Whether a net is flipped in this cycle, and the cycle's edge may still be on its way. */
  public boolean flipsAt(int net, long time) {
    return affected.get(net)
        && time <= lastChanceToFlip(time)
        && byNet.get(net).stream()
                    .filter(
                        each ->
                            each.action() == Intervention.Action.FLIP
                                && each.cycle() == time / period)
                    .count()
                % 2
            == 1;
  }

  /** Returns the tick of this cycle at which storage that has had no edge is flipped as it is. */
  public long lastChanceToFlip(long time) {
    return time < period ? 0 : time - time % period + reach;
  }

  boolean isLastChanceToFlip(long time) {
    return time == lastChanceToFlip(time);
  }
}
