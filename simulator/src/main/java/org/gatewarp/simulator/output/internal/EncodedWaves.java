package org.gatewarp.simulator.output.internal;

/**
 * A stretch of a run's waveforms, as a worker encoded it.
 *
 * @param files the bytes for each {@link JoiningListener}
 * @param closing the nets' values just before the end
 */
public record EncodedWaves(long start, long end, byte[][] files, byte[] closing) {
  public static final EncodedWaves NONE = new EncodedWaves(0, 0, new byte[0][], new byte[0]);
}
