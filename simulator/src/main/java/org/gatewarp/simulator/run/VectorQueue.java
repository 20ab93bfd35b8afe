package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.vectors.internal.Moving;
import org.gatewarp.simulator.epoch.Changes;

/** A stimulus with a look ahead: at its first vectors, and at whether any are left. */
@API(status = API.Status.INTERNAL)
public final class VectorQueue implements AutoCloseable {
  /** How many vectors it looks ahead, which is the length that a stream of them seems to have. */
  public static final int PREVIEW = 128;

  private final Stimulus.Reader reader;
  private final int width;
  private final ArrayDeque<byte[]> ahead = new ArrayDeque<>();
  private long toSkip;

  /** The changes between vectors that have been read and not taken. */
  private Changes.Builder moves = new Changes.Builder();

  private long period;
  private long cyclesRead;
  private boolean drained;

  /** Takes over the reader, and will pass over its first {@code skipped} vectors. */
  public VectorQueue(Stimulus.Reader reader, int width, long skipped) {
    this.reader = reader;
    this.width = width;
    toSkip = skipped;
  }

  /** Has it keep the changes that some stimuli make between vectors. */
  public VectorQueue following(long ticks) {
    period = ticks;
    if (reader instanceof Moving moving) {
      moving.follow(ticks);
    }
    return this;
  }

  /**
   * Takes the changes between vectors that lie before a time, and drops those before an earlier
   * one.
   */
  Changes takeMoves(long start, long end) {
    Changes all = moves.build();
    moves = new Changes.Builder();
    for (int i = all.indexOf(end); i < all.size(); i++) {
      moves.add(all.times()[i], all.net(i), all.value(i));
    }
    return all.between(start, end);
  }

  /** Returns the next few vectors without taking them. */
  public List<byte[]> preview() {
    lookAhead(PREVIEW);
    return List.copyOf(ahead);
  }

  boolean isEmpty() {
    lookAhead(1);
    return ahead.isEmpty();
  }

  /** Takes up to {@code most} vectors into consecutive rows, and returns how many there were. */
  int take(byte[] rows, int most) {
    int count = 0;
    for (; count < most && !ahead.isEmpty(); count++) {
      System.arraycopy(ahead.remove(), 0, rows, count * width, width);
    }
    while (count < most && read(rows, count * width)) {
      count++;
    }
    return count;
  }

  private void lookAhead(int count) {
    for (byte[] row = new byte[width]; ahead.size() < count && read(row, 0); ) {
      if (toSkip > 0) {
        toSkip--;
      } else {
        ahead.add(row.clone());
      }
    }
  }

  private boolean read(byte[] rows, int offset) {
    drained = drained || !reader.next(rows, offset);
    long[] more =
        !drained && toSkip == 0 && reader instanceof Moving moving ? moving.moves() : new long[0];
    for (int i = 0; i < more.length; i += 2) {
      moves.add(cyclesRead * period + more[i], (int) more[i + 1] >> 2, (int) more[i + 1] & 3);
    }
    cyclesRead++;
    return !drained;
  }

  @Override
  public void close() {
    reader.close();
  }
}
