package org.gatewarp.simulator.cycle.internal;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Skips the blocks none of whose sources has changed since the last pass. Looking costs time too,
 * so it does that only while trials show that it saves more.
 */
public final class QuietBlocks {
  private static final int TRIAL_PASSES = 256;
  private static final int RESTING_PASSES = 32_768;
  private static final long LARGEST_TABLE = 1 << 22;

  /** The cost of noting one changed source, in blocks. */
  private static final double CHANGE_COST = 0.08;

  private static final double WORTHWHILE = 0.8;

  private final int sources;
  private final int blocks;
  private final int width;

  /** For each source, the blocks that depend on it by any path, as {@code width} words. */
  private final long[] dependants;

  private final long[] previous;
  private final long[] all;
  private final long[] dirty;
  private boolean current;
  private int passes;
  private int resting;
  private double cost;

  public QuietBlocks(Program program) {
    sources = program.sources();
    blocks = program.blocks();
    width = (blocks + Long.SIZE - 1) / Long.SIZE;
    previous = new long[sources];
    dirty = new long[width];
    all = new long[width];
    Arrays.fill(all, -1);
    dependants = new long[(long) (sources + blocks) * width > LARGEST_TABLE ? 0 : sources * width];
    if (dependants.length > 0) {
      findDependants(program);
    }
  }

  private void findDependants(Program program) {
    // A node needs its own block run, and every block that its readers do.
    BitSet[] needs = new BitSet[program.graph.size()];
    for (int i = program.steps.length - 1; i >= 0; i--) {
      int step = program.steps[i];
      BitSet own = step < 0 || needs[step] == null ? new BitSet() : needs[step];
      own.set(i / Program.BLOCK);
      program.forEachOperand(
          step,
          node -> {
            needs[node] = needs[node] == null ? new BitSet() : needs[node];
            needs[node].or(own);
          });
      if (step >= 0) {
        needs[step] = null;
      }
    }
    for (int source = 0; source < sources; source++) {
      long[] bits = needs[1 + source] == null ? new long[0] : needs[1 + source].toLongArray();
      System.arraycopy(bits, 0, dependants, source * width, bits.length);
    }
  }

  /** Makes the next pass run every block. */
  void forget() {
    current = false;
  }

  /** Returns the blocks to run for the sources now in {@code words}. */
  public long[] toRun(long[] words) {
    if (dependants.length == 0 || resting > 0) {
      resting = Math.max(0, resting - 1);
      return all;
    }
    if (!current) {
      System.arraycopy(words, 0, previous, 0, sources);
      current = true;
      return all;
    }
    Arrays.fill(dirty, 0);
    for (int source = 0; source < sources; source++) {
      int same = Arrays.mismatch(words, source, sources, previous, source, sources);
      if (same < 0) {
        break;
      }
      source += same;
      previous[source] = words[source];
      cost += CHANGE_COST;
      for (int i = 0; i < width; i++) {
        dirty[i] |= dependants[source * width + i];
      }
    }
    review();
    return dirty;
  }

  private void review() {
    for (long word : dirty) {
      cost += Long.bitCount(word);
    }
    if (++passes == TRIAL_PASSES) {
      if (cost > WORTHWHILE * blocks * TRIAL_PASSES) {
        resting = RESTING_PASSES;
        current = false;
      }
      passes = 0;
      cost = 0;
    }
  }
}
