package org.gatewarp.simulator.internal.wave;

/** A writer of waveforms that can take stretches of them which were encoded elsewhere. */
public interface JoiningListener {
  WaveLayout layout();

  /** Appends one of the files of a stretch, in place of that stretch's changes. */
  void join(EncodedWaves waves, int file);
}
