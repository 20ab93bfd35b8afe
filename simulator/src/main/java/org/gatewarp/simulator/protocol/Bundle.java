package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.epoch.Message;

/**
 * One turn of the warp token. Receiving it passes the token to the next worker.
 *
 * @param clock the sender's virtual time once it has sent these events
 * @param receivers the worker that each event is for
 */
public record Bundle(long turn, long clock, int[] receivers, Events events) implements Message {}
