package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Stimulus;

/** A stimulus with a look ahead: at its first vectors, and at whether any are left. */
@API(status = API.Status.INTERNAL)
public final class VectorQueue implements AutoCloseable {
  private static final int PREVIEW = 32;

  private final Stimulus.Reader reader;
  private final int width;
  private final ArrayDeque<byte[]> ahead = new ArrayDeque<>();
  private long toSkip;
  private boolean drained;

  /** Takes over the reader, and will pass over its first {@code skipped} vectors. */
  public VectorQueue(Stimulus.Reader reader, int width, long skipped) {
    this.reader = reader;
    this.width = width;
    toSkip = skipped;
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
    return !drained;
  }

  @Override
  public void close() {
    reader.close();
  }
}
