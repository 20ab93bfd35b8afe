package org.gatewarp.partition.multilevel;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

/** Weighted vertices, and weighted edges that each join two or more of them. */
@API(status = API.Status.INTERNAL)
public final class Hypergraph {
  final long[] weights;
  final long totalWeight;
  final int[] costs;
  final int[] pinStart;
  final int[] pins;
  final int[] edgeStart;
  final int[] edges;

  private Hypergraph(long[] weights, int[] costs, int[] pinStart, int[] pins) {
    this.weights = weights;
    this.costs = costs;
    this.pinStart = pinStart;
    this.pins = pins;
    totalWeight = Arrays.stream(weights).sum();
    edgeStart = new int[weights.length + 1];
    for (int vertex : pins) {
      edgeStart[vertex + 1]++;
    }
    for (int vertex = 0; vertex < weights.length; vertex++) {
      edgeStart[vertex + 1] += edgeStart[vertex];
    }
    edges = new int[pins.length];
    int[] next = edgeStart.clone();
    for (int edge = 0; edge < costs.length; edge++) {
      for (int i = pinStart[edge]; i < pinStart[edge + 1]; i++) {
        edges[next[pins[i]]++] = edge;
      }
    }
  }

  int size() {
    return weights.length;
  }

  /** Returns the graph in which vertex v has become {@code image[v]}, or is gone if that is -1. */
  Hypergraph map(int[] image, int size) {
    long[] merged = new long[size];
    for (int vertex = 0; vertex < size(); vertex++) {
      if (image[vertex] >= 0) {
        merged[image[vertex]] += weights[vertex];
      }
    }
    Builder builder = new Builder(merged);
    for (int edge = 0; edge < costs.length; edge++) {
      for (int i = pinStart[edge]; i < pinStart[edge + 1]; i++) {
        builder.addPin(image[pins[i]]);
      }
      builder.endEdge(costs[edge]);
    }
    return builder.build();
  }

  /** Builds a graph edge by edge. It drops edges that cannot be cut, and merges parallel ones. */
  public static final class Builder {
    private final long[] weights;
    private final int[] lastEdgeOf;
    private final IntArrayList costs = new IntArrayList();
    private final IntArrayList pinStart = IntArrayList.newListWith(0);
    private final IntArrayList pins = new IntArrayList();

    /** Finds parallel edges. A rare collision of 64-bit hashes costs only a little quality. */
    private final LongIntHashMap edgeByHash = new LongIntHashMap();

    private int serial = 1;
    private long hash;

    public Builder(long[] weights) {
      this.weights = weights;
      lastEdgeOf = new int[weights.length];
    }

    /** Adds a vertex to the open edge; -1 adds nothing. */
    public void addPin(int vertex) {
      if (vertex >= 0 && lastEdgeOf[vertex] != serial) {
        lastEdgeOf[vertex] = serial;
        pins.add(vertex);
        long scattered = (vertex + 1L) * 0x9e3779b97f4a7c15L;
        hash += (scattered ^ scattered >>> 29) * 0xbf58476d1ce4e5b9L;
      }
    }

    /** Closes the open edge. */
    public void endEdge(int cost) {
      int start = pinStart.getLast();
      if (cost > 0 && pins.size() - start > 1) {
        int edge = edgeByHash.getIfAbsentPut(hash, costs.size());
        if (edge == costs.size()) {
          costs.add(cost);
          pinStart.add(pins.size());
        } else {
          costs.set(edge, (int) Math.min(1 << 24, (long) costs.get(edge) + cost));
        }
      }
      while (pins.size() > pinStart.getLast()) {
        pins.removeAtIndex(pins.size() - 1);
      }
      serial++;
      hash = 0;
    }

    public Hypergraph build() {
      return new Hypergraph(weights, costs.toArray(), pinStart.toArray(), pins.toArray());
    }
  }
}
