package org.gatewarp.simulator.model;

/**
 * An object of a model. Its fields are its state, which is saved and restored with Kryo, or far
 * faster if they are all primitives or constants. It must keep no state anywhere else, and draw
 * random numbers only from {@link Context#random}.
 */
public interface LogicalProcess {
  /** Called once, at time 0. */
  default void start(Context context) {}

  /**
   * Handles an event. Those at one time come by their senders' numbers, and then in the order sent.
   */
  void handle(Event event, Context context);

  /** Returns what the process has to report when no events are left. */
  long[] result();
}
