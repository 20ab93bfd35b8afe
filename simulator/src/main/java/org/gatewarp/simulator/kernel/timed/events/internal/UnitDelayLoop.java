package org.gatewarp.simulator.kernel.timed.events.internal;

import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.state.internal.NodeRows;
import org.gatewarp.simulator.logic.Change;

/**
 * The inner loops of a kernel whose cells all take one tick and that never rolls back. Nothing is
 * ever cancelled then, so a list of the next tick's changes stands in for the wheel, and the loops
 * need no branch that depends on a value.
 */
final class UnitDelayLoop {
  private final byte[] values;
  private final int[] words;
  private final byte[] table;
  private final int[] start;
  private final int[] readers;
  private final byte[] owned;
  private final byte[] clockSide;

  /** The {@link Change}s of the next tick. */
  final int[] pending;

  int pendingCount;

  /** What the last loop left to the kernel: changes on the clock side, or nodes without a table. */
  final int[] left;

  int leftCount;

  /** How many of the last tick's changes were on owned nets. */
  int ownedCount;

  UnitDelayLoop(
      NodeRows rows, NodeGraph.Fanout fanout, byte[] owned, byte[] clockSide, int mostTouched) {
    this.owned = owned;
    this.clockSide = clockSide;
    values = rows.values;
    words = rows.words;
    table = rows.graph.table;
    start = fanout.start();
    readers = fanout.readers();
    pending = new int[values.length + 1];
    left = new int[mostTouched + 1];
  }

  /** Applies the pending changes, and returns how many readers it has put in {@code touched}. */
  int apply(int[] touched) {
    int count = 0;
    int special = 0;
    int ours = 0;
    for (int i = 0; i < pendingCount; i++) {
      int change = pending[i];
      int net = Change.net(change);
      int difference = (Change.to(change) - Change.from(change)) << 2;
      values[net] = (byte) Change.to(change);
      ours += owned[net];
      left[special] = change;
      special += clockSide[net];
      for (int j = start[net], end = start[net + 1]; j < end; j++) {
        int reader = readers[j] >>> NodeGraph.PIN_BITS;
        words[reader] += difference * NodeGraph.WEIGHTS[readers[j] & NodeGraph.PIN_MASK];
        touched[count++] = reader;
      }
    }
    pendingCount = 0;
    leftCount = special;
    ownedCount = ours;
    return count;
  }

  /** Evaluates the nodes that have a table. One that is listed twice finds its change pending. */
  void evaluate(int[] touched, int count) {
    int last = table.length - 1;
    int changes = 0;
    int irregulars = 0;
    for (int i = 0; i < count; i++) {
      int node = touched[i];
      int word = words[node];
      int old = word & 3;
      int output = table[Math.min(word >>> 2, last)];
      int irregular = output >> 2;
      int flips = (old ^ output) & (irregular - 1);
      words[node] = word ^ flips;
      pending[changes] = Change.of(node, old, output & 3);
      changes += Change.differ(flips, 0);
      left[irregulars] = node;
      irregulars += irregular;
    }
    pendingCount = changes;
    leftCount = irregulars;
  }

  /** Gives a node a value from the next tick on. */
  void schedule(int node, int value) {
    int old = words[node] & 3;
    words[node] ^= old ^ value;
    pending[pendingCount] = Change.of(node, old, value);
    pendingCount += Change.differ(old, value);
  }
}
