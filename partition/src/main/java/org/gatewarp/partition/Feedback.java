package org.gatewarp.partition;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Netlist;

/** The strongly connected components of a circuit, through its flip-flops: Tarjan's algorithm. */
final class Feedback {
  private Feedback() {}

  /**
   * Numbers each net's component, from 1, so that no net depends on one with a higher number. A
   * macro counts as one loop.
   */
  static int[] components(Netlist netlist, HardMacros macros) {
    Circuit circuit = netlist.circuit();
    int nets = circuit.netCount();
    int[] components = new int[nets];
    int[] found = new int[nets];
    int[] reach = new int[nets];
    int[] nextPin = new int[nets];
    IntArrayList path = new IntArrayList();
    IntArrayList unassigned = new IntArrayList();
    int visited = 0;
    int count = 0;
    for (int position = 0; position < nets; position++) {
      if (found[netlist.topology().netAt(position)] == 0) {
        path.add(netlist.topology().netAt(position));
      }
      while (!path.isEmpty()) {
        int net = path.getLast();
        if (found[net] == 0) {
          found[net] = ++visited;
          reach[net] = visited;
          unassigned.add(net);
        }
        int pins = circuit.faninCount(net);
        if (nextPin[net] < pins + (macros.next(net) == HardMacros.NONE ? 0 : 1)) {
          int source = nextPin[net] < pins ? circuit.fanin(net, nextPin[net]) : macros.next(net);
          if (found[source] == 0) {
            path.add(source);
          } else {
            reach[net] = components[source] == 0 ? Math.min(reach[net], reach[source]) : reach[net];
            nextPin[net]++;
          }
          continue;
        }
        path.removeAtIndex(path.size() - 1);
        if (reach[net] == found[net]) {
          count++;
          while (components[net] == 0) {
            components[unassigned.removeAtIndex(unassigned.size() - 1)] = count;
          }
        }
      }
    }
    return components;
  }
}
