package org.gatewarp.partition.multilevel;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * One step down: each vertex joins the neighbouring cluster that it is most tied to.
 *
 * @param image the coarse vertex of each fine one
 */
record Coarsening(Hypergraph coarse, int[] image) {
  /** Larger edges say little about any two of their pins, and are dear to scan. */
  private static final int LARGEST_RATED_EDGE = 64;

  /** Visits are shuffled within blocks only, which keeps them in the cache. */
  private static final int SHUFFLED_BLOCK = 4096;

  static Coarsening of(Hypergraph graph, long heaviest, Random random) {
    int size = graph.size();
    int[] leaders = new int[size];
    Arrays.setAll(leaders, vertex -> vertex);
    long[] weights = graph.weights.clone();
    float[] ratings = new float[size];
    IntArrayList rated = new IntArrayList();
    int lonely = -1;
    for (int vertex : visitOrder(size, random)) {
      if (leaders[vertex] != vertex || weights[vertex] != graph.weights[vertex]) {
        continue;
      }
      rate(graph, vertex, leaders, ratings, rated);
      int best = -1;
      float bestRating = 0;
      for (int i = 0; i < rated.size(); i++) {
        int cluster = rated.get(i);
        float rating = ratings[cluster] / (float) weights[cluster];
        ratings[cluster] = 0;
        if (rating > bestRating && weights[cluster] + weights[vertex] <= heaviest) {
          best = cluster;
          bestRating = rating;
        }
      }
      if (rated.isEmpty()) {
        // Vertices without close neighbours pair up, or they would stall the coarsening.
        best = lonely >= 0 && weights[lonely] + weights[vertex] <= heaviest ? lonely : -1;
        lonely = best < 0 ? vertex : -1;
      }
      rated.clear();
      if (best >= 0) {
        leaders[vertex] = best;
        weights[best] += weights[vertex];
      }
    }
    int[] numbers = new int[size];
    int count = 0;
    for (int vertex = 0; vertex < size; vertex++) {
      numbers[vertex] = leaders[vertex] == vertex ? count++ : -1;
    }
    Arrays.setAll(leaders, vertex -> numbers[leaders[vertex]]);
    return new Coarsening(graph.map(leaders, count), leaders);
  }

  private static void rate(
      Hypergraph graph, int vertex, int[] leaders, float[] ratings, IntArrayList rated) {
    for (int i = graph.edgeStart[vertex]; i < graph.edgeStart[vertex + 1]; i++) {
      int edge = graph.edges[i];
      int pins = graph.pinStart[edge + 1] - graph.pinStart[edge];
      if (pins <= LARGEST_RATED_EDGE) {
        float share = (float) graph.costs[edge] / (pins - 1);
        for (int j = graph.pinStart[edge]; j < graph.pinStart[edge + 1]; j++) {
          int cluster = leaders[graph.pins[j]];
          if (cluster != vertex) {
            if (ratings[cluster] == 0) {
              rated.add(cluster);
            }
            ratings[cluster] += share;
          }
        }
      }
    }
  }

  private static int[] visitOrder(int size, Random random) {
    SplittableRandom fast = new SplittableRandom(random.nextLong());
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int other = i - fast.nextInt(i % SHUFFLED_BLOCK + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }
}
