package org.gatewarp.simulator.protocol;

import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.protocol.internal.GvtRoute;

/**
 * One worker's place among the others, and the settings of its protocol.
 *
 * @param upstream the workers that may send it events
 * @param downstream the workers that it may send events to
 */
record Station(
    int worker,
    int workers,
    long start,
    int[] upstream,
    int[] downstream,
    Protocol protocol,
    Scheduling.Scheme scheme,
    int sendLimit,
    boolean multicast,
    GvtRoute route) {}
