package org.gatewarp.netlist.text.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream whose bytes are made a piece at a time, as they are asked for. */
public abstract class PiecewiseStream extends InputStream {
  private ByteBuffer piece = ByteBuffer.allocate(0);

  protected PiecewiseStream() {}

  /** Returns the next piece, which may be empty, or null at the end. */
  protected abstract @Nullable ByteBuffer nextPiece() throws IOException;

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
    while (!piece.hasRemaining()) {
      ByteBuffer next = nextPiece();
      if (next == null) {
        return -1;
      }
      piece = next;
    }
    int count = Math.min(length, piece.remaining());
    piece.get(into, offset, count);
    return count;
  }
}
