package org.gatewarp.simulator.internal.timed;

import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/**
 * All that a timed kernel knows of a fragment before it runs. It is immutable, so every thread,
 * slice of time and restored state shares one.
 */
public final class CompiledDesign {
  final CellTables tables;
  private @Nullable LevelOrder levelOrder;

  public CompiledDesign(Fragment fragment) {
    tables = new CellTables(fragment);
  }

  public Fragment fragment() {
    return tables.fragment;
  }

  /** Returns the tables of the sweep, which a short run does not stay to work out. */
  synchronized LevelOrder levelOrder() {
    if (levelOrder == null) {
      levelOrder = new LevelOrder(tables);
    }
    return levelOrder;
  }
}
