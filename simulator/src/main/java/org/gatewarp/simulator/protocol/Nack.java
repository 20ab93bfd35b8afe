package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;

/** Asks the holder of a turn to send its bundle again, if it has sent it. */
@API(status = API.Status.INTERNAL)
public record Nack(int sender, long turn) implements Message {}
