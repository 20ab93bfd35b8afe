package org.gatewarp.simulator.model;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A set of logical processes. Each worker makes the model for itself, by its public constructor
 * that takes a {@code Map<String, String>} of parameters, so it must be on the workers' class path.
 */
public interface Model {
  /** Returns the number of processes, which are numbered from 0. */
  int size();

  /** Returns a process in its first state. */
  LogicalProcess create(int process);

  /** Returns the worker of a process. By default each has a block of consecutive ones. */
  default int place(int process, int workers) {
    return (int) ((long) process * workers / size());
  }

  /**
   * Returns about how long a handler computes for an event, which a simulated cluster charges for.
   */
  default Duration eventTime() {
    return Duration.ZERO;
  }

  /** Turns each process's {@link LogicalProcess#result} into named figures. */
  Map<String, Number> summarize(List<long[]> results);
}
