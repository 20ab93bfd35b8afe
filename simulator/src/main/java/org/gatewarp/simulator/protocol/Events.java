package org.gatewarp.simulator.protocol;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;

/**
 * Events on their way to one worker, in order.
 *
 * @param entries each a port and a value, as {@code port << 2 | value}
 * @param payloads one an event, or none at all if all are empty
 */
@API(status = API.Status.INTERNAL)
public record Events(long[] times, int[] entries, byte[][] payloads) {
  static final Events NONE = new Events(new long[0], new int[0], new byte[0][]);

  /** The most events that a message carries, which bounds its size on the wire. */
  static final int MOST = 1 << 16;

  public int size() {
    return times.length;
  }

  int port(int index) {
    return entries[index] >>> 2;
  }

  int value(int index) {
    return entries[index] & 3;
  }

  byte[] payload(int index) {
    return payloads.length == 0 ? Outbox.PLAIN : payloads[index];
  }

  void deliverTo(Kernel kernel) {
    for (int i = 0; i < size(); i++) {
      kernel.receive(port(i), times[i], value(i), payload(i));
    }
  }

  /** Events that are not yet sent. */
  static final class Buffer {
    private long[] times = new long[16];
    private int[] entries = new int[16];
    private byte[][] payloads = NONE.payloads;
    private int size;

    int size() {
      return size;
    }

    void add(int port, long time, int value, byte[] payload) {
      if (size == times.length) {
        times = Arrays.copyOf(times, 2 * size);
        entries = Arrays.copyOf(entries, 2 * size);
      }
      if (payload.length > 0 || payloads.length > 0) {
        int had = payloads.length;
        if (had < times.length) {
          payloads = Arrays.copyOf(payloads, times.length);
          Arrays.fill(payloads, had, payloads.length, Outbox.PLAIN);
        }
        payloads[size] = payload;
      }
      times[size] = time;
      entries[size++] = port << 2 | value;
    }

    /** Drops the last event if one at this time on this port would cancel it on arrival. */
    boolean dropIfOverridden(int port, long time) {
      boolean overridden = size > 0 && entries[size - 1] >>> 2 == port && times[size - 1] >= time;
      size -= overridden ? 1 : 0;
      return overridden;
    }

    Events slice(int from, int to) {
      return from == to
          ? NONE
          : new Events(
              Arrays.copyOfRange(times, from, to),
              Arrays.copyOfRange(entries, from, to),
              payloads.length == 0 ? payloads : Arrays.copyOfRange(payloads, from, to));
    }

    void clear() {
      size = 0;
    }
  }
}
