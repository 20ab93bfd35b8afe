package org.gatewarp.simulator.epoch;

import org.apiguardian.api.API;

/** Anything that a worker receives. Immutable once sent. */
@API(status = API.Status.INTERNAL)
public interface Message {}
