package org.gatewarp.simulator.ledger.internal;

/**
 * How far modelled times were from measured ones, on runs that the model was not fitted to.
 *
 * @param least the least ratio of a modelled time to that on warm workers
 * @param warmUpNanos how much longer new workers took, while Java compiled their code
 */
public record ModelError(double least, double most, double warmUpNanos) {}
