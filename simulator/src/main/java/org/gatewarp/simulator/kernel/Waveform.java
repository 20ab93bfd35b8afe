package org.gatewarp.simulator.kernel;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.logic.Fragment;

/** The events that have arrived on one port and still stand. */
@API(status = API.Status.INTERNAL)
public final class Waveform {
  /** What {@link #put} takes for z, whose own number is that of a cancellation. */
  public static final int FLOATING = 4;

  /** Each a time and a value, as {@code time << 2 | value}, in order; never empty. */
  private long[] events = new long[4];

  private int size = 1;
  private int cursor;

  /** Starts with an import's opening values, for a run that starts at {@code start}. */
  public Waveform(Fragment fragment, int net, long start) {
    events[0] = (start - 1) << 2 | fragment.openingValue(net, -1);
    for (int tick = 0; tick <= 1; tick++) {
      int value = fragment.openingValue(net, tick);
      put(start + tick, value == Rows.Z ? FLOATING : value, start);
    }
  }

  /**
   * Cancels all events at or after a time, and adds one there unless it only cancels.
   *
   * @param gvt values before this time will not be asked for again
   * @return whether the waveform changed
   */
  public boolean put(long time, int event, long gvt) {
    int value = Math.min(event, Rows.Z);
    if (event != Outbox.ANTI && events[size - 1] == (time << 2 | value)) {
      return false;
    }
    int before = size;
    while (events[size - 1] >> 2 >= time) {
      size--;
    }
    if (event == Outbox.ANTI || value == (events[size - 1] & 3)) {
      return size != before;
    }
    if (size == events.length) {
      makeRoom(gvt);
    }
    events[size++] = time << 2 | value;
    return true;
  }

  public int valueAt(long time) {
    // Readers move on a little at a time, so the search starts where the last one ended.
    cursor = Math.min(cursor, size - 1);
    while (events[cursor] >> 2 > time) {
      cursor--;
    }
    while (cursor + 1 < size && events[cursor + 1] >> 2 <= time) {
      cursor++;
    }
    return (int) events[cursor] & 3;
  }

  private int indexAt(long time) {
    int found = Arrays.binarySearch(events, 0, size, time << 2 | 3);
    return found >= 0 ? found : -found - 2;
  }

  private void makeRoom(long gvt) {
    int fossils = Math.max(0, indexAt(gvt - 1));
    size -= fossils;
    cursor = 0;
    long[] kept = 2 * size > events.length ? new long[2 * events.length] : events;
    System.arraycopy(events, fossils, kept, 0, size);
    events = kept;
  }

  /** Returns the time of the latest event, or with {@code back} 1 of the one before. */
  public long lastTime(int back) {
    return events[size - 1 - back] >> 2;
  }

  /** Returns the value of that event, which may be {@link Rows#Z}. */
  public int lastValue(int back) {
    return (int) events[size - 1 - back] & 3;
  }
}
