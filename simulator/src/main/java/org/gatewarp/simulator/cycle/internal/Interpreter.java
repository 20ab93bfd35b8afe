package org.gatewarp.simulator.cycle.internal;

import java.util.Arrays;

/** Runs a program without compiling it: level by level, in runs of one operation. */
public final class Interpreter {
  /** Operations 0 to 3 are ANDs, with a bit for each operand that is inverted. */
  private static final int XOR = 4;

  private static final int OPERATIONS = 5;

  private final int sources;
  private final int falseSlot;

  /** The operands of each slot. */
  private final int[] lefts;

  private final int[] rights;

  /** Where the run of each level and operation ends. */
  private final int[] runEnds;

  /** Each a slot and whether it is inverted, as in a literal. */
  private final int[] sinks;

  public Interpreter(Program program) {
    Graph graph = program.graph;
    sources = program.sources();
    falseSlot = sources + program.sinks.length;
    int[] nodes = Arrays.stream(program.steps).filter(step -> step >= 0).toArray();
    int[] levels = new int[graph.size()];
    int[] runs = new int[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      int left = graph.left(nodes[i]);
      int right = graph.right(nodes[i]);
      int level = Math.max(levels[left >> 1], levels[right >> 1]);
      levels[nodes[i]] = level + 1;
      runs[i] = level * OPERATIONS + (graph.isXor(nodes[i]) ? XOR : (left & 1) | (right & 1) << 1);
    }
    runEnds = new int[Arrays.stream(runs).max().orElse(0) + 2];
    runEnds[0] = falseSlot + 1;
    Arrays.stream(runs).forEach(run -> runEnds[run + 1]++);
    for (int run = 1; run < runEnds.length; run++) {
      runEnds[run] += runEnds[run - 1];
    }
    int[] slots = new int[graph.size()];
    Arrays.setAll(slots, node -> node == 0 ? falseSlot : node - 1);
    lefts = new int[falseSlot + 1 + nodes.length];
    rights = new int[lefts.length];
    for (int i = 0; i < nodes.length; i++) {
      int slot = runEnds[runs[i]]++;
      slots[nodes[i]] = slot;
      lefts[slot] = slots[graph.left(nodes[i]) >> 1];
      rights[slot] = slots[graph.right(nodes[i]) >> 1];
    }
    sinks =
        Arrays.stream(program.sinks)
            .map(literal -> slots[literal >> 1] << 1 | (literal & 1))
            .toArray();
  }

  /** Returns the length of the array to run on, which is enough for compiled code too. */
  public int words() {
    return lefts.length;
  }

  public void run(long[] words) {
    words[falseSlot] = 0;
    for (int run = 0, from = falseSlot + 1; run < runEnds.length; from = runEnds[run++]) {
      int operation = run % OPERATIONS;
      if (operation == XOR) {
        xors(words, from, runEnds[run]);
      } else {
        ands(words, from, runEnds[run], -(operation & 1), -(operation >> 1));
      }
    }
    for (int i = 0; i < sinks.length; i++) {
      words[sources + i] = words[sinks[i] >> 1] ^ -(sinks[i] & 1);
    }
  }

  private void ands(long[] words, int from, int to, long invertLeft, long invertRight) {
    for (int slot = from; slot < to; slot++) {
      words[slot] = (words[lefts[slot]] ^ invertLeft) & (words[rights[slot]] ^ invertRight);
    }
  }

  private void xors(long[] words, int from, int to) {
    for (int slot = from; slot < to; slot++) {
      words[slot] = words[lefts[slot]] ^ words[rights[slot]];
    }
  }
}
