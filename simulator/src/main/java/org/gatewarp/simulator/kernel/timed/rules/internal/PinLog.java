package org.gatewarp.simulator.kernel.timed.rules.internal;

import java.util.Arrays;
import org.gatewarp.simulator.logic.NetStates;

/**
 * The recent changes of the pins of all checked cells, oldest first. Timing checks, delayed signals
 * and notifiers all read it, and a rollback only has to cut it short.
 *
 * <p>Each cell has a region of one array, and moves to a larger one at the end when it is full. The
 * methods speak of the cell that {@link #at} last chose.
 */
public final class PinLog {
  /** In place of the row before, this marks a violation. The row after is then its delay. */
  private static final int SPOILS = -1;

  /** The fields of a region: where it starts, how many events it holds, and how many it can. */
  private static final int START = 0;

  private static final int SIZE = 1;
  private static final int ROOM = 2;
  private static final int FIELDS = 3;

  private final int[] regions;

  /** For each event its time, and then its rows as {@code before << 32 | after}. */
  private long[] events = {};

  private int used;
  private int region;

  public PinLog(int cells) {
    regions = new int[FIELDS * cells];
  }

  public void copyFrom(PinLog other) {
    System.arraycopy(other.regions, 0, regions, 0, regions.length);
    events = Arrays.copyOf(other.events, other.used);
    used = other.used;
  }

  /** Turns to the cell with this {@link CheckedCell#index}. */
  public PinLog at(int cell) {
    region = FIELDS * cell;
    return this;
  }

  public int size() {
    return regions[region + SIZE];
  }

  public long time(int event) {
    return events[regions[region + START] + 2 * event];
  }

  public long rows(int event) {
    return events[regions[region + START] + 2 * event + 1];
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
  public long last() {
    return size() == 0 ? NetStates.LONG_AGO : time(size() - 1);
  }

  /**
   * Adds a change between rows without z. Nobody will ask again for what is before {@code needed}.
   */
  public void add(long time, int before, int after, long needed) {
    add(time, (long) before << Integer.SIZE | Integer.toUnsignedLong(after), needed);
  }

  /** Notes that the stored value turns x so long after a time. */
  void addViolation(long time, int delay) {
    add(time, SPOILS, delay, NetStates.LONG_AGO);
  }

  public void add(long time, long rows, long needed) {
    assert time >= last();
    if (last() < needed) {
      regions[region + SIZE] = 0;
    }
    if (size() == regions[region + ROOM]) {
      makeRoom(needed);
    }
    int at = regions[region + START] + 2 * regions[region + SIZE]++;
    events[at] = time;
    events[at + 1] = rows;
  }

  private void makeRoom(long needed) {
    int stale = 0;
    while (stale < size() && time(stale) < needed) {
      stale++;
    }
    int from = regions[region + START] + 2 * stale;
    regions[region + SIZE] -= stale;
    if (2 * size() >= regions[region + ROOM]) {
      regions[region + ROOM] = Math.max(2, 2 * regions[region + ROOM]);
      regions[region + START] = used;
      used += 2 * regions[region + ROOM];
      events = used > events.length ? Arrays.copyOf(events, 2 * used) : events;
    }
    System.arraycopy(events, from, events, regions[region + START], 2 * size());
  }

  public void dropFrom(long time) {
    while (last() >= time) {
      regions[region + SIZE]--;
    }
  }
}
