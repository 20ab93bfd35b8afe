package org.gatewarp.simulator.model;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Something that happens to a process. Its kind and data mean what the model likes. */
public final class Event {
  static final long[] NO_DATA = {};

  private static final int HEADER_BYTES = 3 * Integer.BYTES + 2 * Long.BYTES;

  final int target;
  final long time;

  private final int source;
  final long serial;
  private final int kind;
  final long[] data;

  Event(int source, long serial, int target, long time, int kind, long[] data) {
    this.source = source;
    this.serial = serial;
    this.target = target;
    this.time = time;
    this.kind = kind;
    this.data = data;
  }

  /** Returns the number of the process that sent it. */
  public int source() {
    return source;
  }

  public int kind() {
    return kind;
  }

  /** Returns one of the numbers that it was sent with. */
  public long data(int index) {
    return data[index];
  }

  boolean isSameAs(Event other) {
    return source == other.source && serial == other.serial;
  }

  static byte[] encode(List<Event> events) {
    int size = 0;
    for (Event event : events) {
      size += HEADER_BYTES + Long.BYTES * event.data.length;
    }
    ByteBuffer out = ByteBuffer.allocate(size);
    for (Event event : events) {
      out.putLong(event.serial)
          .putInt(event.target)
          .putLong(event.time)
          .putInt(event.kind)
          .putInt(event.data.length);
      for (long value : event.data) {
        out.putLong(value);
      }
    }
    return out.array();
  }

  static List<Event> decode(int source, byte[] payload) {
    List<Event> events = new ArrayList<>(2);
    for (ByteBuffer in = ByteBuffer.wrap(payload); in.hasRemaining(); ) {
      events.add(
          new Event(source, in.getLong(), in.getInt(), in.getLong(), in.getInt(), readLongs(in)));
    }
    return events;
  }

  /** Reads a count, and so many numbers. */
  static long[] readLongs(ByteBuffer in) {
    long[] data = new long[Objects.checkIndex(in.getInt(), in.remaining() + 1)];
    for (int i = 0; i < data.length; i++) {
      data[i] = in.getLong();
    }
    return data;
  }
}
