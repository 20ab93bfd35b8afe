package org.gatewarp.bridge.server.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/**
 * The socket to the VPI module, which carries 64-bit words in the machine's own byte order. A
 * request is a kind, a time, how many changes of the last answer have been applied, a count, and
 * that many words.
 */
public final class BridgeChannel {
  static final int STEP = 1;

  /** What {@link #receive} gives once the other end has gone. */
  public static final int CLOSED = -1;

  private static final int HEADER_WORDS = 4;

  /** The next request usually comes sooner than a sleeping process could be woken. */
  private static final int POLLS_BEFORE_SLEEP = 400;

  private final InputStream in;
  private final OutputStream out;
  private ByteBuffer request = allocate(HEADER_WORDS);
  private ByteBuffer answer = allocate(0);

  public BridgeChannel(InputStream in, OutputStream out) {
    this.in = in;
    this.out = out;
  }

  private static ByteBuffer allocate(long words) {
    return ByteBuffer.allocate(Math.toIntExact(2 * Long.BYTES * words))
        .order(ByteOrder.nativeOrder());
  }

  /** Waits for a request, and returns its kind. */
  @SuppressWarnings("ThreadPriorityCheck")
  public int receive() {
    try {
      for (int polls = 0; polls < POLLS_BEFORE_SLEEP && in.available() == 0; polls++) {
        Thread.yield();
      }
      int header = HEADER_WORDS * Long.BYTES;
      if (in.readNBytes(request.array(), 0, header) < header) {
        return CLOSED;
      }
      if (header + count() * Long.BYTES > request.capacity()) {
        request = allocate((long) HEADER_WORDS + count()).put(request.array(), 0, header);
      }
      return in.readNBytes(request.array(), header, count() * Long.BYTES) < count() * Long.BYTES
          ? CLOSED
          : (int) request.getLong(0);
    } catch (IOException e) {
      return CLOSED;
    }
  }

  long time() {
    return request.getLong(Long.BYTES);
  }

  int applied() {
    return (int) request.getLong(2 * Long.BYTES);
  }

  int count() {
    return (int) request.getLong(3 * Long.BYTES);
  }

  public long word(int index) {
    return request.getLong((HEADER_WORDS + index) * Long.BYTES);
  }

  /** Sends an answer. If the other end has gone, the next {@link #receive} says so. */
  void send(LongArrayList words) {
    answer =
        answer.capacity() < words.size() * Long.BYTES ? allocate(words.size()) : answer.clear();
    for (int i = 0; i < words.size(); i++) {
      answer.putLong(words.get(i));
    }
    try {
      out.write(answer.array(), 0, answer.position());
    } catch (IOException e) {
      request.putLong(0, CLOSED);
    }
  }
}
