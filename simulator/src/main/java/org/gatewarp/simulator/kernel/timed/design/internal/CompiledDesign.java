package org.gatewarp.simulator.kernel.timed.design.internal;

import java.util.function.Supplier;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.simulator.logic.Fragment;

/**
 * All that a timed kernel knows of a fragment before it runs. It is immutable, so every thread,
 * slice of time and restored state shares one.
 */
public final class CompiledDesign {
  public final CellTables tables;
  private final Supplier<LevelOrder> levelOrder;
  private final Supplier<int[]> localNets;

  public CompiledDesign(Fragment fragment) {
    tables = new CellTables(fragment);
    levelOrder = new Lazy<>(() -> new LevelOrder(tables));
    localNets = new Lazy<>(() -> inverse(fragment.globalNets()));
  }

  private static int[] inverse(int[] globalNets) {
    int[] local = new int[globalNets.length];
    for (int net = 0; net < local.length; net++) {
      local[globalNets[net]] = net;
    }
    return local;
  }

  /** Returns its own number for a net, if its fragment is a whole netlist. */
  public int localNet(int net) {
    return localNets.get()[net];
  }

  public Fragment fragment() {
    return tables.fragment;
  }

  /** Returns the tables of the level loop, which a short run does not stay to work out. */
  public LevelOrder levelOrder() {
    return levelOrder.get();
  }
}
