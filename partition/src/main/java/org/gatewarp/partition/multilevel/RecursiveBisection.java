package org.gatewarp.partition.multilevel;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * Splits a hypergraph into parts of equal weight. A cut edge lives on in both halves, so what is
 * minimised is the number of further parts that each edge reaches, times its cost.
 */
@API(status = API.Status.INTERNAL)
public final class RecursiveBisection {

  private static final int COARSEST = 120;
  private static final int SEEDS = 4;

  /** A bisection depends mostly on its last few levels, so those are tried several times. */
  private static final int RETRIED_FROM = 3000;

  private static final int TRIES = 4;

  private final Random random;
  private final int[] result;
  private final double heaviestPart;

  private RecursiveBisection(Hypergraph graph, int parts, double imbalance, Random random) {
    this.random = random;
    result = new int[graph.size()];
    heaviestPart = (1 + imbalance) * graph.totalWeight / parts;
  }

  /** Returns the part of each vertex. A part may be above the mean by the given fraction. */
  public static int[] split(Hypergraph graph, int parts, double imbalance, Random random) {
    RecursiveBisection splitter = new RecursiveBisection(graph, parts, imbalance, random);
    splitter.split(graph, IntStream.range(0, graph.size()).toArray(), 0, parts);
    return splitter.result;
  }

  private void split(Hypergraph graph, int[] originals, int firstPart, int parts) {
    if (parts == 1 || graph.size() <= parts) {
      for (int i = 0; i < originals.length; i++) {
        result[originals[i]] = firstPart + i % parts;
      }
      return;
    }
    int[] shares = {parts / 2, parts - parts / 2};
    byte[] sides = bisect(graph, limits(graph, shares), false).sides;
    for (int side = 0; side < 2; side++) {
      int[] image = new int[graph.size()];
      IntArrayList kept = new IntArrayList();
      for (int vertex = 0; vertex < image.length; vertex++) {
        image[vertex] = sides[vertex] == side ? kept.size() : -1;
        if (sides[vertex] == side) {
          kept.add(originals[vertex]);
        }
      }
      Hypergraph half = shares[side] == 1 ? graph : graph.map(image, kept.size());
      split(half, kept.toArray(), firstPart + side * shares[0], shares[side]);
    }
  }

  /** Shares the slack that is left evenly among the levels still to come. */
  private long[] limits(Hypergraph graph, int[] shares) {
    int parts = shares[0] + shares[1];
    double mean = (double) graph.totalWeight / parts;
    int levels = Integer.SIZE - Integer.numberOfLeadingZeros(parts - 1);
    double slack = Math.pow(Math.max(1, heaviestPart / mean), 1.0 / levels);
    return Arrays.stream(shares)
        .mapToLong(share -> (long) Math.max(Math.ceil(mean * share), mean * share * slack))
        .toArray();
  }

  private Bisection bisect(Hypergraph graph, long[] limits, boolean retrying) {
    if (!retrying && graph.size() <= RETRIED_FROM) {
      return best(TRIES, () -> bisect(graph, limits, true));
    }
    if (graph.size() > COARSEST) {
      Coarsening step = Coarsening.of(graph, 1 + graph.totalWeight / COARSEST * 2, random);
      if (step.coarse().size() < 0.95 * graph.size()) {
        byte[] coarse = bisect(step.coarse(), limits, retrying).sides;
        byte[] sides = new byte[graph.size()];
        for (int vertex = 0; vertex < sides.length; vertex++) {
          sides[vertex] = coarse[step.image()[vertex]];
        }
        return new Bisection(graph, sides, limits).refine();
      }
    }
    return best(SEEDS, () -> Bisection.grow(graph, limits, random));
  }

  private static Bisection best(int tries, Supplier<Bisection> attempt) {
    Bisection best = attempt.get();
    for (int i = 1; i < tries; i++) {
      Bisection next = attempt.get();
      best = next.isBetterThan(best) ? next : best;
    }
    return best;
  }
}
