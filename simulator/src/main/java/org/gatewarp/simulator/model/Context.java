package org.gatewarp.simulator.model;

/** What a process can do while it handles an event. */
public interface Context {
  /** Returns the number of this process. */
  int self();

  /** Returns the virtual time, in ticks. */
  long now();

  /** Sends an event to any process, itself included, with a delay of at least one tick. */
  void send(int target, long delay, int kind, long... data);

  /** Returns this process's own random stream, which rolls back with it. */
  java.util.random.RandomGenerator random();
}
