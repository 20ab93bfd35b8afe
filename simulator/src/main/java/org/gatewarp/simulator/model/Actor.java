package org.gatewarp.simulator.model;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.io.Output;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.gatewarp.netlist.SplitMix;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.run.Job;
import org.jspecify.annotations.Nullable;

/** A process with the rest of its state: its random stream, and how many events it has sent. */
final class Actor implements Context, java.util.random.RandomGenerator {
  private final int self;
  private final int processes;
  private final Field @Nullable [] flatFields;
  private LogicalProcess process;
  private long randomState;
  private long serial;
  private long now;
  private List<Event> sent = List.of();

  /**
   * A saved state: a flat process's fields or a copy of any other, which is never run, and then the
   * actor's own two numbers.
   */
  record State(@Nullable LogicalProcess copy, long[] words) {}

  /** {@code copier} is null if its state is never saved. */
  Actor(Model model, int self, long seed, @Nullable Copier copier) {
    this.self = self;
    processes = model.size();
    process = model.create(self);
    flatFields = copier == null ? null : copier.flatFields(process);
    randomState = SplitMix.mix(SplitMix.mix(seed) + self);
  }

  /** Whether its state is cheap to save. */
  boolean isFlat() {
    return flatFields != null;
  }

  State save(Copier copier) {
    long[] words = new long[flatFields == null ? 2 : flatFields.length + 2];
    words[words.length - 2] = randomState;
    words[words.length - 1] = serial;
    if (flatFields == null) {
      return new State(copier.copy(process), words);
    }
    Copier.save(process, flatFields, words);
    return new State(null, words);
  }

  void restore(State state, Copier copier) {
    if (state.copy != null) {
      process = copier.copy(state.copy);
    } else {
      Copier.restore(process, requireNonNull(flatFields), state.words);
    }
    randomState = state.words[state.words.length - 2];
    serial = state.words[state.words.length - 1];
  }

  /** Handles the events of one time, or starts if that is 0. Returns the events that it sends. */
  List<Event> run(long time, List<Event> due) {
    now = time;
    sent = new ArrayList<>(2);
    try {
      if (time == 0) {
        process.start(this);
      }
      for (Event event : due) {
        process.handle(event, this);
      }
    } catch (RuntimeException e) {
      throw new HandlerException("process " + self + " failed at time " + time + ": " + e, e);
    }
    List<Event> events = sent;
    sent = List.of();
    return events;
  }

  /** A failure of the model's own code, which on a speculative path may mean nothing. */
  static final class HandlerException extends RunFailedException {
    private static final long serialVersionUID = 1;

    HandlerException(String message, Throwable cause) {
      super(message);
      addSuppressed(cause);
    }
  }

  /** Returns all that a {@link #run} has led to, given what it sent, for comparing two. */
  byte[] fingerprint(Copier copier, List<Event> events) {
    Output out = new Output(256, -1);
    if (flatFields == null) {
      copier.write(process, out);
    }
    Arrays.stream(save(copier).words).forEach(out::writeLong);
    out.writeBytes(Event.encode(events));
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
            data.length == 0 ? Event.NO_DATA : data.clone()));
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
