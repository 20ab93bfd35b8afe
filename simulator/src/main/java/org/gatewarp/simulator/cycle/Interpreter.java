package org.gatewarp.simulator.cycle;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Runs a program without compiling it. Its scratch holds each value and its inverse. */
final class Interpreter {
  private final int sources;
  private final int[] lefts;
  private final int[] rights;
  private final int[] sinks;
  private final int base;

  /** An XOR has the top bit of its left operand set. */
  Interpreter(Program program) {
    Graph graph = program.graph;
    sources = program.sources();
    base = sources + program.sinks.length;
    int[] nodes = Arrays.stream(program.steps).filter(step -> step >= 0).toArray();
    int[] places = new int[graph.size()];
    for (int node = 0; node <= sources; node++) {
      places[node] = base + 2 * node;
    }
    lefts = new int[nodes.length];
    rights = new int[nodes.length];
    IntUnaryOperator place = literal -> places[literal >> 1] + (literal & 1);
    for (int i = 0; i < nodes.length; i++) {
      places[nodes[i]] = base + 2 * (1 + sources + i);
      lefts[i] =
          place.applyAsInt(graph.left(nodes[i])) | (graph.isXor(nodes[i]) ? Integer.MIN_VALUE : 0);
      rights[i] = place.applyAsInt(graph.right(nodes[i]));
    }
    sinks = Arrays.stream(program.sinks).map(place).toArray();
  }

  /** Returns the length of the array to run on, which is enough for compiled code too. */
  int words() {
    return base + 2 * (1 + sources + lefts.length);
  }

  void run(long[] words) {
    words[base] = 0;
    words[base + 1] = -1;
    for (int i = 0; i < sources; i++) {
      words[base + 2 + 2 * i] = words[i];
      words[base + 3 + 2 * i] = ~words[i];
    }
    int first = base + 2 + 2 * sources;
    for (int i = 0; i < lefts.length; i++) {
      long a = words[lefts[i] & Integer.MAX_VALUE];
      long b = words[rights[i]];
      long value = (a & b) ^ ((a | b) & (lefts[i] >> 31));
      words[first + 2 * i] = value;
      words[first + 2 * i + 1] = ~value;
    }
    for (int i = 0; i < sinks.length; i++) {
      words[sources + i] = words[sinks[i]];
    }
  }
}
