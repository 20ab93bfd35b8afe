package org.gatewarp.simulator.kernel;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.simulator.logic.Fragment;

/** The events that have arrived on one port and still stand. */
@API(status = API.Status.INTERNAL)
public final class Waveform {
  /** Each a time and a value, as {@code time << 2 | value}, in order; never empty. */
  private long[] events = new long[4];

  private int size = 1;
  private int cursor;

  /** Starts with an import's opening values, for a run that starts at {@code start}. */
  public Waveform(Fragment fragment, int net, long start) {
    events[0] = (start - 1) << 2 | fragment.openingValue(net, -1);
    put(start, fragment.openingValue(net, 0), start);
    put(start + 1, fragment.openingValue(net, 1), start);
  }

  /**
   * Cancels all events at or after a time, and adds one there unless it only cancels.
   *
   * @param gvt values before this time will not be asked for again
   * @return whether the waveform changed
   */
  public boolean put(long time, int value, long gvt) {
    if (events[size - 1] == (time << 2 | value)) {
      return false;
    }
    int before = size;
    while (events[size - 1] >> 2 >= time) {
      size--;
    }
    if (value == Outbox.ANTI || value == (events[size - 1] & 3)) {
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
    // No event has the value 3, so the search always ends just after the one that is wanted.
    return -Arrays.binarySearch(events, 0, size, time << 2 | 3) - 2;
  }

  private void makeRoom(long gvt) {
    int fossils = Math.max(0, indexAt(gvt - 1));
    size -= fossils;
    cursor = 0;
    long[] kept = 2 * size > events.length ? new long[2 * events.length] : events;
    System.arraycopy(events, fossils, kept, 0, size);
    events = kept;
  }
}
