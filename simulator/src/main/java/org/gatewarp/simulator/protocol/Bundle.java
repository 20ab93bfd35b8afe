package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;

/**
 * One turn of the warp token. Receiving it passes the token to the next worker.
 *
 * @param clock the sender's virtual time once it has sent these events
 * @param receivers the worker that each event is for
 */
@API(status = API.Status.INTERNAL)
public record Bundle(long turn, long clock, int[] receivers, Events events) implements Message {}
