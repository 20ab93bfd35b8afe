package org.gatewarp.simulator.kernel;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.schedule.Allowance;
import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * A worker's LPs. It meets the rest of the worker once a batch, and only on the worker's thread.
 * Whatever an LP sends or cancels while it executes at time t has a timestamp after t.
 */
@API(status = API.Status.INTERNAL)
public interface Kernel {
  /** No time at all: later than any event. Adding a period to it does not overflow. */
  long NEVER = VirtualTime.NEVER;

  /** How far past GVT an LP may run while it is over its memory budget. */
  long TICKS_OVER_BUDGET = 64;

  void grant(Epoch epoch);

  /**
   * Takes an event, which cancels all at or after its time on the port. Any rollback waits for the
   * next {@link #execute}, but shows in {@link #nextTime} at once.
   *
   * @param value the new value, or {@link Outbox#ANTI}
   */
  void receive(int port, long time, int value, byte[] payload);

  /** Returns the time of the earliest work that is not done: the processor virtual time. */
  long nextTime();

  /** Returns a time before which there will be nothing more to send, unless a straggler comes. */
  default long promise() {
    return nextTime() + 1;
  }

  /** Whether only a straggler can break its {@link #promise}, and time alone says what is done. */
  default boolean keepsPromises() {
    return false;
  }

  /** Rolls back as needed and executes a batch. Returns its size, which is 0 if nothing may run. */
  long execute(Allowance allowance, Outbox outbox);

  /** Frees what lies before a time, which is at most GVT and the end of the oldest epoch. */
  void commit(long time);

  /** Ends the oldest epoch, after a {@link #commit} up to its end. */
  Results finishEpoch();
}
