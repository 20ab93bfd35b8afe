package org.gatewarp.partition.multilevel;

import java.util.Random;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/** A split of a hypergraph in two, improved by Fiduccia and Mattheyses's moves. */
final class Bisection {
  private static final int MOST_PASSES = 6;
  private static final int FRUITLESS_MOVES = 250;

  final byte[] sides;

  private final Hypergraph graph;
  private final long[] limits;
  private final long[] loads = new long[2];

  /** At {@code 2 * edge + side}, how many of the edge's pins are on that side. */
  private final int[] counts;

  /** By how much moving each vertex would lower the cut. */
  private final long[] gains;

  private final GainHeap[] candidates;
  private final int[] lockedInPass;
  private int pass;
  private long cut;

  /** Takes over {@code sides}. {@code limits} has the most weight that each side may hold. */
  Bisection(Hypergraph graph, byte[] sides, long[] limits) {
    this.graph = graph;
    this.sides = sides;
    this.limits = limits;
    counts = new int[2 * graph.costs.length];
    gains = new long[graph.size()];
    candidates = new GainHeap[] {new GainHeap(gains), new GainHeap(gains)};
    lockedInPass = new int[graph.size()];
    for (int vertex = 0; vertex < graph.size(); vertex++) {
      loads[sides[vertex]] += graph.weights[vertex];
    }
    for (int edge = 0; edge < graph.costs.length; edge++) {
      for (int i = graph.pinStart[edge]; i < graph.pinStart[edge + 1]; i++) {
        counts[2 * edge + sides[graph.pins[i]]]++;
      }
      int cost = graph.costs[edge];
      cut += isCut(edge) ? cost : 0;
      for (int i = graph.pinStart[edge]; i < graph.pinStart[edge + 1]; i++) {
        int own = 2 * edge + sides[graph.pins[i]];
        gains[graph.pins[i]] += (counts[own] == 1 ? cost : 0) - (counts[own ^ 1] == 0 ? cost : 0);
      }
    }
  }

  /** Returns a split that has grown from one random vertex. */
  static Bisection grow(Hypergraph graph, long[] limits, Random random) {
    Bisection bisection = new Bisection(graph, new byte[graph.size()], limits);
    bisection.move(random.nextInt(graph.size()));
    return bisection.refine();
  }

  boolean isBetterThan(Bisection other) {
    return isBetterThan(other.excess(), other.cut);
  }

  private boolean isBetterThan(long otherExcess, long otherCut) {
    return excess() < otherExcess || (excess() == otherExcess && cut < otherCut);
  }

  Bisection refine() {
    boolean improved = true;
    for (int i = 0; i < MOST_PASSES && improved; i++) {
      improved = runPass();
    }
    return this;
  }

  /** Moves each vertex at most once, uphill too, and goes back to the best split on the way. */
  private boolean runPass() {
    pass++;
    collectCandidates();
    IntArrayList moves = new IntArrayList();
    long bestExcess = excess();
    long bestCut = cut;
    int kept = 0;
    for (int vertex = choose(); vertex >= 0; vertex = choose()) {
      lockedInPass[vertex] = pass;
      move(vertex);
      moves.add(vertex);
      if (isBetterThan(bestExcess, bestCut)) {
        bestExcess = excess();
        bestCut = cut;
        kept = moves.size();
      } else if (moves.size() - kept > FRUITLESS_MOVES) {
        break;
      }
    }
    for (int i = moves.size() - 1; i >= kept; i--) {
      move(moves.get(i));
    }
    return kept > 0;
  }

  private void collectCandidates() {
    candidates[0].clear();
    candidates[1].clear();
    boolean lopsided = excess() > 0;
    for (int edge = 0; edge < graph.costs.length && !lopsided; edge++) {
      if (isCut(edge)) {
        for (int i = graph.pinStart[edge]; i < graph.pinStart[edge + 1]; i++) {
          candidates[sides[graph.pins[i]]].update(graph.pins[i]);
        }
      }
    }
    for (int vertex = 0; vertex < graph.size() && lopsided; vertex++) {
      candidates[sides[vertex]].update(vertex);
    }
  }

  /** Takes the best candidate of a side that is not the one with room to spare. */
  private int choose() {
    int best = -1;
    for (int side = 0; side < 2; side++) {
      int vertex = candidates[side].peek();
      if (vertex >= 0
          && loads[1 - side] <= limits[1 - side]
          && (best < 0
              || gains[vertex] > gains[best]
              || (gains[vertex] == gains[best] && loads[1] - limits[1] > loads[0] - limits[0]))) {
        best = vertex;
      }
    }
    if (best >= 0) {
      candidates[sides[best]].pop();
    }
    return best;
  }

  private void move(int vertex) {
    int from = sides[vertex];
    cut -= gains[vertex];
    gains[vertex] = -gains[vertex];
    loads[from] -= graph.weights[vertex];
    loads[1 - from] += graph.weights[vertex];
    sides[vertex] = (byte) (1 - from);
    for (int i = graph.edgeStart[vertex]; i < graph.edgeStart[vertex + 1]; i++) {
      int edge = graph.edges[i];
      int left = --counts[2 * edge + from];
      int were = counts[2 * edge + 1 - from]++;
      if (left > 1 && were > 1) {
        continue;
      }
      int cost = graph.costs[edge];
      int forStayers = (were == 0 ? cost : 0) + (left == 1 ? cost : 0);
      int forOthers = -(were == 1 ? cost : 0) - (left == 0 ? cost : 0);
      for (int j = graph.pinStart[edge]; j < graph.pinStart[edge + 1]; j++) {
        int neighbour = graph.pins[j];
        int change = sides[neighbour] == from ? forStayers : forOthers;
        if (neighbour != vertex && change != 0) {
          gains[neighbour] += change;
          if (lockedInPass[neighbour] != pass) {
            candidates[sides[neighbour]].update(neighbour);
          }
        }
      }
    }
  }

  private boolean isCut(int edge) {
    return counts[2 * edge] > 0 && counts[2 * edge + 1] > 0;
  }

  private long excess() {
    return Math.max(0, Math.max(loads[0] - limits[0], loads[1] - limits[1]));
  }
}
