package org.gatewarp.simulator.ledger;

/** What a worker spends its time on, after Wilmarth and Kalé's breakdown for POSE. */
public enum Phase {
  FORWARD,
  RE_EXECUTED,
  CHECKPOINT,
  ROLLBACK,
  COMMIT,
  GVT,
  COMMUNICATION,
  IDLE
}
