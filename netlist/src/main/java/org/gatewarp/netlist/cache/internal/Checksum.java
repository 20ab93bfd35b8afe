package org.gatewarp.netlist.cache.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * 64 bits that tell contents apart: two cyclic codes with different polynomials. Unlike a
 * cryptographic digest they run at the speed of memory from the JVM's first moment. They guard
 * against accidents, which is all that can befall a user's own files.
 */
public final class Checksum {
  private final CRC32 high = new CRC32();
  private final CRC32C low = new CRC32C();

  /** Sums the rest of a file. */
  public static Checksum of(FileChannel in) throws IOException {
    Checksum sum = new Checksum();
    ByteBuffer block = ByteBuffer.allocateDirect((int) Math.min(in.size() + 1, 1 << 17));
    while (in.read(block.clear()) > 0) {
      sum.add(block.flip());
    }
    return sum;
  }

  /** Leaves the buffer as it is. */
  public Checksum add(ByteBuffer bytes) {
    high.update(bytes.duplicate());
    low.update(bytes.duplicate());
    return this;
  }

  public long value() {
    return high.getValue() << Integer.SIZE | low.getValue();
  }
}
