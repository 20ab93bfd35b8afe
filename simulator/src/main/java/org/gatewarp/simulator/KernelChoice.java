package org.gatewarp.simulator;

/** Which sequential kernel runs the logic. All give the same waveforms. */
public enum KernelChoice {
  /** Whichever the measured activity favours, cycle by cycle. */
  AUTO,
  /** Event lists, whose work follows the activity, and never a pass in level order. */
  EVENTS,
  /** A window of ticks as a machine word, wherever that is exact; otherwise event lists. */
  WORDS
}
