package org.gatewarp.simulator.version;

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

/** The interventions on a fragment's nets. They depend on time alone, so they never roll back. */
final class Interventions {
  private final long period;
  private final IntIntHashMap localNets = new IntIntHashMap();
  private final IntObjectHashMap<List<Intervention>> byNet = new IntObjectHashMap<>();
  private final LongObjectHashMap<IntArrayList> netsByCycle = new LongObjectHashMap<>();
  private final BitSet affected = new BitSet();

  Interventions(Fragment fragment, long period) {
    this.period = period;
    for (int net = 0; net < fragment.nets(); net++) {
      localNets.put(fragment.globalNets()[net], net);
    }
  }

  /** Returns a net's local number, or -1. */
  int local(int net) {
    return localNets.getIfAbsent(net, -1);
  }

  /** Adds one, which must not be earlier than another of its version on its net. */
  void add(Intervention intervention) {
    int net = local(intervention.net());
    if (net >= 0) {
      byNet.getIfAbsentPut(net, ArrayList::new).add(intervention);
      netsByCycle.getIfAbsentPut(intervention.cycle(), IntArrayList::new).add(net);
      affected.set(net);
    }
  }

  void removeVersion(int version) {
    byNet.forEachValue(list -> list.removeIf(intervention -> intervention.version() == version));
  }

  /** Returns all nets that have any. */
  IntStream nets() {
    return affected.stream();
  }

  int[] netsAt(long cycle) {
    return netsByCycle.containsKey(cycle) ? netsByCycle.get(cycle).toArray() : new int[0];
  }

  /** Returns what a net shows at a time, given what its driver gives. */
  Versions shown(int net, Versions driven, long time) {
    Versions shown = driven;
    for (Intervention each : affected.get(net) ? byNet.get(net) : List.<Intervention>of()) {
      if (each.cycle() <= Math.floorDiv(time, period)) {
        shown =
            switch (each.action()) {
              case FORCE_0 -> shown.with(each.version(), Logic.ZERO);
              case FORCE_1 -> shown.with(each.version(), Logic.ONE);
              case FORCE_X -> shown.with(each.version(), Logic.X);
              case RELEASE -> shown.with(each.version(), driven.in(each.version()));
              case FLIP -> shown;
            };
      }
    }
    return shown;
  }

  /** Returns what a flip-flop takes at a cycle's edge, given what it would have. */
  Versions captured(int flipFlop, Versions data, long cycle) {
    Versions captured = data;
    for (Intervention each :
        affected.get(flipFlop) ? byNet.get(flipFlop) : List.<Intervention>of()) {
      if (each.action() == Intervention.Action.FLIP
          && each.cycle() == cycle
          && data.in(each.version()) != Logic.X) {
        captured = captured.with(each.version(), captured.in(each.version()) ^ 1);
      }
    }
    return captured;
  }
}
