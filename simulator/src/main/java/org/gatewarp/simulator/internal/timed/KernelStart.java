package org.gatewarp.simulator.internal.timed;

/**
 * Where a {@link TimedKernel} starts.
 *
 * @param saved what {@link TimedKernel#save} gave just before that tick; unused for tick 0
 * @param undoable whether any tick may have to be taken back
 */
public record KernelStart(long time, long[] saved, boolean undoable) {}
