package org.gatewarp.netlist;

import java.util.OptionalInt;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/** A circuit's evaluation order, the length of its paths, and whether it has loops. */
public final class Topology {

  private static final byte OPEN = 1;
  private static final byte DONE = 2;

  private final int[] order;
  private final int[] arrival;
  private int ordered;
  private int settleTime;
  private int loopNet = -1;

  /** Walks the fan-in cone of every net depth first, starting from {@code roots}. */
  public Topology(Circuit circuit, int... roots) {
    int nets = circuit.netCount();
    order = new int[nets];
    arrival = new int[nets];
    byte[] marks = new byte[nets];
    IntArrayList cones = new IntArrayList();
    IntArrayList path = new IntArrayList();
    int[] nextPin = new int[nets];
    int nextCone = 0;
    for (int i = 0; i < roots.length + nets; i++) {
      cones.add(i < roots.length ? roots[i] : i - roots.length);
      while (nextCone < cones.size()) {
        int root = cones.get(nextCone++);
        if (marks[root] == 0) {
          marks[root] = OPEN;
          path.add(root);
          walk(circuit, path, nextPin, marks, cones);
        }
      }
    }
  }

  private void walk(
      Circuit circuit, IntArrayList path, int[] nextPin, byte[] marks, IntArrayList cones) {
    while (!path.isEmpty()) {
      int net = path.getLast();
      Kind kind = circuit.kind(net);
      if (kind.isGate() && nextPin[net] < circuit.faninCount(net)) {
        int source = circuit.fanin(net, nextPin[net]++);
        if (marks[source] == 0) {
          marks[source] = OPEN;
          path.add(source);
        } else if (marks[source] == OPEN) {
          loopNet = source;
        }
        continue;
      }
      int latest = 0;
      if (kind.isCell() && !kind.isGate()) {
        // Its cone comes soon, which keeps neighbours in the circuit close in the order.
        for (int pin = 0; pin < circuit.faninCount(net); pin++) {
          cones.add(circuit.fanin(net, pin));
        }
      } else {
        for (int pin = 0; pin < circuit.faninCount(net); pin++) {
          latest = Math.max(latest, arrival[circuit.fanin(net, pin)]);
        }
      }
      arrival[net] = kind.isCell() ? latest + 1 : 0;
      settleTime = Math.max(settleTime, arrival[net]);
      marks[net] = DONE;
      order[ordered++] = net;
      path.removeAtIndex(path.size() - 1);
    }
  }

  /** Returns the net at a place in the order. Outside loops, a gate follows all that it reads. */
  public int netAt(int position) {
    return order[position];
  }

  /** Returns the last tick of a cycle at which the net can change. Loops are followed once. */
  public int arrival(int net) {
    return arrival[net];
  }

  /** Returns the last tick of a cycle at which any net can change. Loops are followed once. */
  public int settleTime() {
    return settleTime;
  }

  /** Returns a net on a combinational loop, if there is one. */
  public OptionalInt loopNet() {
    return loopNet < 0 ? OptionalInt.empty() : OptionalInt.of(loopNet);
  }

  /** Whether every net is sure to hold its final value when the outputs are sampled. */
  public boolean settlesIn(long period) {
    return loopNet < 0 && settleTime < period;
  }
}
