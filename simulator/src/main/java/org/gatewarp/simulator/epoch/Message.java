package org.gatewarp.simulator.epoch;

/** Anything that a worker receives. Immutable once sent. */
public interface Message {}
