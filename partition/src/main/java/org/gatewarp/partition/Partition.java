package org.gatewarp.partition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * Which part computes each gate and flip-flop. A replicated gate is computed by several, and the
 * first of them, its home, speaks for it. Inputs and constants belong to no part, as every part can
 * make them for itself. Immutable.
 */
public final class Partition {
  /** The most parts there may be. */
  public static final int MAX_PARTS = 4096;

  private final Circuit circuit;
  private final int[] homes;
  private final int[][] members;

  /**
   * How good a partition is.
   *
   * @param cut the pairs of a net and a further part that needs it
   * @param inputCut how many of those pairs are of primary inputs, which cost no messages
   * @param imbalance how far the largest part is over the mean, as a fraction, in gates
   * @param replication the extra copies of gates, as a fraction of the gates
   */
  public record Quality(long cut, long inputCut, double imbalance, double replication) {}

  Partition(Circuit circuit, int[] homes, int[][] members) {
    this.circuit = circuit;
    this.homes = homes;
    this.members = members;
  }

  /** Returns a partition without replication. */
  public static Partition of(Circuit circuit, int parts, IntUnaryOperator partOfCell) {
    Builder builder = new Builder(circuit);
    for (int net = 0; net < circuit.netCount(); net++) {
      if (circuit.kind(net).isCell()) {
        builder.add(net, partOfCell.applyAsInt(net));
      }
    }
    return builder.build(parts);
  }

  static void checkParts(int parts) {
    if (parts < 1 || parts > MAX_PARTS) {
      throw new InputException("the number of parts must be 1 to " + MAX_PARTS + ", not " + parts);
    }
  }

  public Circuit circuit() {
    return circuit;
  }

  public int parts() {
    return members.length;
  }

  /** Returns the home of a gate or flip-flop, and -1 for any other net. */
  public int home(int net) {
    return homes[net];
  }

  /** Returns the gates and flip-flops that a part computes, replicas included. */
  public int[] members(int part) {
    return members[part].clone();
  }

  /** Measures the partition. */
  public Quality quality() {
    int[] lastSeenIn = new int[circuit.netCount()];
    long cut = 0;
    long inputCut = 0;
    long copies = 0;
    int largest = 0;
    for (int part = 0; part < parts(); part++) {
      int mark = part + 1;
      for (int cell : members[part]) {
        lastSeenIn[cell] = mark;
      }
      for (int cell : members[part]) {
        for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
          int source = circuit.fanin(cell, pin);
          if (lastSeenIn[source] != mark) {
            cut += homes[source] >= 0 ? 1 : 0;
            inputCut += circuit.kind(source) == Kind.INPUT && lastSeenIn[source] != 0 ? 1 : 0;
            lastSeenIn[source] = mark;
          }
        }
      }
      copies += members[part].length;
      largest = Math.max(largest, members[part].length);
    }
    return copies == 0
        ? new Quality(0, 0, 0, 0)
        : new Quality(
            cut + inputCut,
            inputCut,
            (double) largest * parts() / copies - 1,
            (double) copies / circuit.count(Kind::isCell) - 1);
  }

  /** Collects the places of gates. A gate's first place is its home. */
  static final class Builder {
    private final Circuit circuit;
    private final int[] homes;
    private final List<IntArrayList> members = new ArrayList<>();

    Builder(Circuit circuit) {
      this.circuit = circuit;
      homes = new int[circuit.netCount()];
      Arrays.fill(homes, -1);
    }

    boolean isPlaced(int cell) {
      return homes[cell] >= 0;
    }

    void add(int cell, int part) {
      while (members.size() <= part) {
        members.add(new IntArrayList());
      }
      members.get(part).add(cell);
      if (homes[cell] < 0) {
        homes[cell] = part;
      }
    }

    Partition build(int leastParts) {
      checkParts(leastParts);
      int[][] arrays = new int[Math.max(leastParts, members.size())][];
      Arrays.setAll(
          arrays, part -> part < members.size() ? members.get(part).toArray() : new int[0]);
      return new Partition(circuit, homes, arrays);
    }
  }
}
