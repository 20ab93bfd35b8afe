package org.gatewarp.simulator.epoch;

/**
 * What was committed in an epoch, by one worker or, once merged, by all.
 *
 * @param samples the outputs of the cycles that end in the epoch, row by row
 * @param state the value of each net at the last tick; empty unless a snapshot was asked for
 * @param changes empty unless waveforms were asked for
 */
public record Results(byte[] samples, byte[] state, Changes changes, long netChanges) {}
