package org.gatewarp.simulator.model;

import java.util.Arrays;
import java.util.Objects;
import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * One process's pending events by time, source and serial number, which is the order on every
 * engine, as a binary heap in one array. A model's speed is that of its cache misses, and an event
 * that waited as an object would cost several.
 *
 * <p>An entry is three words: the time, {@code source << 32 | kind}, and the serial number. The
 * events' data lie at the same places in a second array, which is made once any event has some.
 */
final class EventHeap {
  private static final int WORDS = 3;
  private static final int ORIGIN = 1;
  private static final int SERIAL = 2;

  private long[] words = new long[4 * WORDS];
  private long @Nullable [] @Nullable [] data;
  private int size;

  /** Returns the time of the first event, or {@link Kernel#NEVER}. */
  long firstTime() {
    return size == 0 ? Kernel.NEVER : words[0];
  }

  void add(Event event) {
    if (WORDS * (size + 1) > words.length) {
      words = Arrays.copyOf(words, 2 * words.length);
      data = data == null ? null : Arrays.copyOf(data, words.length / WORDS);
    }
    if (data == null && event.data.length > 0) {
      data = new long[words.length / WORDS][];
    }
    settle(
        size++,
        event.time,
        (long) event.source() << Integer.SIZE | Integer.toUnsignedLong(event.kind()),
        event.serial,
        event.data);
  }

  Event removeFirst(int target) {
    Event first =
        new Event(
            (int) (words[ORIGIN] >> Integer.SIZE),
            words[SERIAL],
            target,
            words[0],
            (int) words[ORIGIN],
            dataAt(0));
    removeAt(0);
    return first;
  }

  /** Removes an event, and says whether it was there. */
  boolean remove(Event event) {
    int place = find(event, 0);
    if (place >= 0) {
      removeAt(place);
    }
    return place >= 0;
  }

  private int find(Event event, int place) {
    int order =
        place >= size
            ? 1
            : compare(place, event.time, (long) event.source() << Integer.SIZE, event.serial);
    if (order >= 0) {
      return order == 0 ? place : -1;
    }
    int left = find(event, 2 * place + 1);
    return left >= 0 ? left : find(event, 2 * place + 2);
  }

  private void removeAt(int place) {
    int last = WORDS * --size;
    if (place < size) {
      settle(place, words[last], words[last + ORIGIN], words[last + SERIAL], dataAt(size));
    }
  }

  /** Puts an event into a hole, which first moves up or down to where that belongs. */
  private void settle(int hole, long time, long origin, long serial, long[] numbers) {
    int place = hole;
    while (place > 0 && compare((place - 1) / 2, time, origin, serial) > 0) {
      place = fill(place, (place - 1) / 2);
    }
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      int at = WORDS * child;
      child +=
          child + 1 < size
                  && compare(child + 1, words[at], words[at + ORIGIN], words[at + SERIAL]) < 0
              ? 1
              : 0;
      if (compare(child, time, origin, serial) > 0) {
        break;
      }
      place = fill(place, child);
    }
    put(place, time, origin, serial, numbers);
  }

  /** Moves an entry into the hole, and returns the hole that this leaves. */
  private int fill(int hole, int from) {
    int at = WORDS * from;
    put(hole, words[at], words[at + ORIGIN], words[at + SERIAL], dataAt(from));
    return from;
  }

  private void put(int place, long time, long origin, long serial, long[] numbers) {
    words[WORDS * place] = time;
    words[WORDS * place + ORIGIN] = origin;
    words[WORDS * place + SERIAL] = serial;
    if (data != null) {
      data[place] = numbers;
    }
  }

  private long[] dataAt(int place) {
    return data == null ? Event.NO_DATA : Objects.requireNonNullElse(data[place], Event.NO_DATA);
  }

  private int compare(int place, long time, long origin, long serial) {
    int at = WORDS * place;
    int bySource = Long.compare(words[at + ORIGIN] >> Integer.SIZE, origin >> Integer.SIZE);
    return words[at] != time
        ? Long.compare(words[at], time)
        : bySource != 0 ? bySource : Long.compare(words[at + SERIAL], serial);
  }
}
