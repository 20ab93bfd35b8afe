package org.gatewarp.simulator.internal.timed;

import org.gatewarp.simulator.logic.NetStates;

/**
 * The recent changes of one cell's pins, oldest first. Timing checks, delayed signals and notifiers
 * all read it, and a rollback only has to cut it short.
 */
final class PinLog {
  /** In place of the row before, this marks a violation. The row after is then its delay. */
  private static final int SPOILS = -1;

  /** For each event its time, and then its rows as {@code before << 32 | after}. */
  private long[] events = new long[4];

  private int size;

  int size() {
    return size;
  }

  long time(int event) {
    return events[2 * event];
  }

  long rows(int event) {
    return events[2 * event + 1];
  }

  static long rows(int before, int after) {
    return (long) before << Integer.SIZE | Integer.toUnsignedLong(after);
  }

  int before(int event) {
    return (int) (rows(event) >> Integer.SIZE);
  }

  int after(int event) {
    return (int) rows(event);
  }

  boolean isViolation(int event) {
    return before(event) == SPOILS;
  }

  /** Returns the time of the last event, or one long ago. */
  long last() {
    return size == 0 ? NetStates.LONG_AGO : time(size - 1);
  }

  /**
   * Adds a change between rows without z. Nobody will ask again for what is before {@code needed}.
   */
  void add(long time, int before, int after, long needed) {
    add(time, rows(before, after), needed);
  }

  /** Notes that the stored value turns x so long after a time. */
  void addViolation(long time, int delay, long needed) {
    add(time, SPOILS, delay, needed);
  }

  void add(long time, long rows, long needed) {
    if (last() < needed) {
      size = 0;
    } else if (2 * size == events.length) {
      makeRoom(needed);
    }
    events[2 * size] = time;
    events[2 * size++ + 1] = rows;
  }

  private void makeRoom(long needed) {
    int stale = 0;
    while (time(stale) < needed) {
      stale++;
    }
    size -= stale;
    long[] kept = 4 * size > events.length ? new long[2 * events.length] : events;
    System.arraycopy(events, 2 * stale, kept, 0, 2 * size);
    events = kept;
  }

  void dropFrom(long time) {
    while (last() >= time) {
      size--;
    }
  }
}
