package org.gatewarp.simulator.ledger;

/**
 * What a worker counts. An <em>event</em> is one change of an LP's output: of a net, or of a
 * fan-out branch where those are LPs. In a model it is one event that a process handles.
 */
public enum Counter {
  EXECUTED_EVENTS,
  COMMITTED_EVENTS,
  /** The times that an LP took back work. */
  ROLLBACKS,
  /** Events sent to other workers. */
  MESSAGES,
  ANTI_MESSAGES,
  /** Events that were cancelled before they could be sent. */
  DOOMED_MESSAGES,
  /** The ends of batches that had any events. */
  COMMUNICATION_POINTS,
  GVT_ROUNDS,
  /** Lost bundles that were sent again. */
  RETRANSMISSIONS,
  /** Cycles that a cluster ran on the word kernel. */
  WORD_CYCLES,
  /** Events that a model's process handled after a later one, without synchronization. */
  CAUSALITY_VIOLATIONS,
  /** Events that a pass in level order made, with no queue. */
  SWEPT_EVENTS,
  /** The times that a worker was held back, as it had its budget of uncommitted events. */
  BUDGET_STALLS
}
