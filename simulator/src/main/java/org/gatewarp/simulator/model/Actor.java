package org.gatewarp.simulator.model;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.gatewarp.netlist.SplitMix;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.run.Job;

/** A process with the rest of its state: its random stream, and how many events it has sent. */
final class Actor implements Context, java.util.random.RandomGenerator {
  private final int self;
  private final int processes;
  private LogicalProcess process;
  private long randomState;
  private long serial;
  private long now;
  private List<Event> sent = List.of();

  /** A saved state. Its process is never run, only copied. */
  record State(LogicalProcess process, long randomState, long serial) {}

  Actor(Model model, int self, long seed) {
    this.self = self;
    processes = model.size();
    process = model.create(self);
    randomState = SplitMix.mix(SplitMix.mix(seed) + self);
  }

  State save(Kryo kryo) {
    return new State(kryo.copy(process), randomState, serial);
  }

  void restore(State state, Kryo kryo) {
    process = kryo.copy(state.process);
    randomState = state.randomState;
    serial = state.serial;
  }

  /** Handles the events of one time, or starts if that is 0. Returns the events that it sends. */
  List<Event> run(long time, List<Event> events) {
    now = time;
    sent = new ArrayList<>(2);
    try {
      if (time == 0) {
        process.start(this);
      }
      for (Event event : events) {
        process.handle(event, this);
      }
    } catch (RuntimeException e) {
      throw new HandlerException("process " + self + " failed at time " + time + ": " + e, e);
    }
    return sent;
  }

  /** A failure of the model's own code, which on a speculative path may mean nothing. */
  static final class HandlerException extends RunFailedException {
    private static final long serialVersionUID = 1;

    HandlerException(String message, Throwable cause) {
      super(message);
      addSuppressed(cause);
    }
  }

  /** Returns all that a run of {@link #run} has led to, for comparing two. */
  byte[] fingerprint(Kryo kryo) {
    Output out = new Output(256, -1);
    kryo.writeClassAndObject(out, process);
    out.writeLong(randomState);
    out.writeBytes(Event.encode(sent));
    return out.toBytes();
  }

  long[] result() {
    return process.result();
  }

  @Override
  public int self() {
    return self;
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void send(int target, long delay, int kind, long... data) {
    if (delay < 1 || delay >= Job.END_OF_TIME - now) {
      throw new IllegalArgumentException(
          "a delay must be at least 1 and end before 2^60, not " + delay);
    }
    sent.add(
        new Event(
            self,
            serial++,
            Objects.checkIndex(target, processes),
            now + delay,
            kind,
            data.clone()));
  }

  @Override
  public java.util.random.RandomGenerator random() {
    return this;
  }

  @Override
  public long nextLong() {
    randomState += SplitMix.GAMMA;
    return SplitMix.mix(randomState);
  }
}
