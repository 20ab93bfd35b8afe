package org.gatewarp.simulator.cycle.internal;

import org.gatewarp.simulator.cycle.Segment;
import org.jspecify.annotations.Nullable;

/** One program, and the words that one thread runs it on. */
public final class Workspace {
  public final long[] words;
  private final TieredCompiler tiers;
  private @Nullable QuietBlocks quiet;

  public Workspace(TieredCompiler tiers, long[] words) {
    this.tiers = tiers;
    this.words = words;
  }

  /** Works out the sinks from the sources. */
  public void run() {
    Segment[] code = tiers.forNextPass();
    if (code == null) {
      tiers.interpreter.run(words);
      return;
    }
    if (quiet == null) {
      quiet = new QuietBlocks(tiers.program);
    }
    long[] blocks = quiet.toRun(words);
    for (int i = 0; i < code.length; i++) {
      code[i].run(words, blocks[i]);
    }
  }

  /** Notes that the sinks have been overwritten. */
  public void invalidate() {
    if (quiet != null) {
      quiet.forget();
    }
  }
}
