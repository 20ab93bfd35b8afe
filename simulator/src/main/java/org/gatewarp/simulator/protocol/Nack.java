package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.epoch.Message;

/** Asks the holder of a turn to send its bundle again, if it has sent it. */
public record Nack(int sender, long turn) implements Message {}
