package org.gatewarp.partition;

import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Topology;
import org.gatewarp.partition.multilevel.Hypergraph;
import org.gatewarp.partition.multilevel.RecursiveBisection;

/** The ways to partition a circuit. The same arguments give the same partition. */
public enum Partitioner {
  /** Deals the gates out at random, as Choi and Min did. */
  RANDOM,
  /**
   * Cuts few nets: coarsens the hypergraph, splits it, and refines the split. With real delays it
   * prefers a cut that signals cross in one direction, though that is less even.
   */
  MULTILEVEL,
  /** Gives each part whole fan-in cones, so that only flip-flop outputs cross. */
  CONES;

  private static final double IMBALANCE = 0.04;

  /** Partitions with every gate and flip-flop weighing the same. */
  public Partition split(Netlist netlist, int parts, long seed) {
    return split(netlist, parts, seed, net -> 1);
  }

  /**
   * Partitions so that the parts have equal work.
   *
   * @param work the cost of simulating a gate or flip-flop, at least 1; {@link #RANDOM} ignores it
   */
  public Partition split(Netlist netlist, int parts, long seed, IntUnaryOperator work) {
    Partition.checkParts(parts);
    Circuit circuit = netlist.circuit();
    if (parts == 1) {
      return Partition.of(circuit, 1, cell -> 0);
    }
    Random random = new Random(seed);
    return switch (this) {
      case RANDOM -> deal(circuit, parts, random);
      case MULTILEVEL -> {
        Partition least = cut(netlist, parts, IMBALANCE, random, work, net -> 1);
        yield netlist.hasDelays() ? OneWay.near(netlist, least, work) : least;
      }
      case CONES -> Cones.split(netlist, parts, random, work);
    };
  }

  private static Partition deal(Circuit circuit, int parts, Random random) {
    IntArrayList deck = new IntArrayList();
    for (int card = circuit.count(Kind::isCell); card > 0; card--) {
      deck.add(card % parts);
    }
    deck.shuffleThis(random);
    return Partition.of(circuit, parts, cell -> deck.removeAtIndex(deck.size() - 1));
  }

  /** Minimises the summed cost of the cut nets. */
  static Partition cut(
      Netlist netlist,
      int parts,
      double imbalance,
      Random random,
      IntUnaryOperator work,
      IntUnaryOperator netCost) {
    Circuit circuit = netlist.circuit();
    Topology topology = netlist.topology();
    int[] vertices = new int[circuit.netCount()];
    LongArrayList weights = new LongArrayList();
    for (int position = 0; position < vertices.length; position++) {
      int net = topology.netAt(position);
      vertices[net] = circuit.kind(net).isCell() ? weights.size() : -1;
      if (vertices[net] >= 0) {
        weights.add(work.applyAsInt(net));
      }
    }
    Hypergraph.Builder graph = new Hypergraph.Builder(weights.toArray());
    for (int position = 0; position < vertices.length; position++) {
      int net = topology.netAt(position);
      if (vertices[net] >= 0 || circuit.kind(net) == Kind.INPUT) {
        graph.addPin(vertices[net]);
        for (int i = 0; i < circuit.fanoutCount(net); i++) {
          graph.addPin(vertices[circuit.fanout(net, i)]);
        }
        graph.endEdge(netCost.applyAsInt(net));
      }
    }
    int[] partOfVertex = RecursiveBisection.split(graph.build(), parts, imbalance, random);
    return Partition.of(circuit, parts, cell -> partOfVertex[vertices[cell]]);
  }
}
