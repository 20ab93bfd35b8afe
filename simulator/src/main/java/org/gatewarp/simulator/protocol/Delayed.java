package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.epoch.Message;

/** A message that its receiver must not see before a time, in microseconds of the wall clock. */
public record Delayed(long dueMicros, Message message) implements Message {}
