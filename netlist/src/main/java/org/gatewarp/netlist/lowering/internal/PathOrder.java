package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.BitSet;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;

/**
 * A circuit's nets, each after those that it reads by some chosen pins.
 *
 * @param cuts the nets at which loops had to be cut
 */
public record PathOrder(int[] nets, BitSet cuts) {
  /** Chooses pins. */
  @FunctionalInterface
  public interface Pins {
    boolean has(int net, int pin);
  }

  public static PathOrder of(Circuit circuit, Pins followed) {
    BitSet all = new BitSet();
    all.set(0, circuit.netCount());
    return behind(circuit, all, followed);
  }

  /** Orders only some nets, and those that they read. */
  public static PathOrder behind(Circuit circuit, BitSet roots, Pins followed) {
    IntArrayList order = new IntArrayList();
    BitSet cuts = new BitSet();
    BitSet entered = new BitSet();
    BitSet done = new BitSet();
    // Pairs of a net and its next pin.
    IntArrayList path = new IntArrayList();
    for (int root = roots.nextSetBit(0); root >= 0; root = roots.nextSetBit(root + 1)) {
      if (!entered.get(root)) {
        entered.set(root);
        path.addAll(root, 0);
      }
      while (!path.isEmpty()) {
        int pin = path.removeAtIndex(path.size() - 1);
        int net = path.getLast();
        if (pin == circuit.faninCount(net)) {
          done.set(net);
          order.add(path.removeAtIndex(path.size() - 1));
          continue;
        }
        path.add(pin + 1);
        int source = circuit.fanin(net, pin);
        if (!done.get(source) && followed.has(net, pin)) {
          if (entered.get(source)) {
            cuts.set(source);
          } else {
            entered.set(source);
            path.addAll(source, 0);
          }
        }
      }
    }
    return new PathOrder(order.toArray(), cuts);
  }

  public BitSet members() {
    BitSet members = new BitSet();
    Arrays.stream(nets).forEach(members::set);
    return members;
  }
}
