package org.gatewarp.simulator.output.internal;

import org.gatewarp.simulator.watch.internal.BatchListener;

/** A writer of waveforms that can take stretches of them which were encoded elsewhere. */
public abstract class JoiningListener extends BatchListener {
  public abstract WaveLayout layout();

  /** Appends one of the files of a stretch, in place of that stretch's changes. */
  public abstract void join(EncodedWaves waves, int file);
}
