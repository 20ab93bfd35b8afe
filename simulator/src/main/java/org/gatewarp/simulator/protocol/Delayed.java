package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;

/** A message that its receiver must not see before a time, in microseconds of the wall clock. */
@API(status = API.Status.INTERNAL)
public record Delayed(long dueMicros, Message message) implements Message {}
