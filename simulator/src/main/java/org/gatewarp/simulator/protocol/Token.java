package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;

/**
 * The token that finds GVT.
 *
 * @param inFlight the batches of earlier rounds that the workers so far sent and did not receive
 * @param earliest the least virtual time that it has met on this lap
 * @param gvt the result of the last round
 */
@API(status = API.Status.INTERNAL)
public record Token(long round, long inFlight, long earliest, long gvt) implements Message {}
