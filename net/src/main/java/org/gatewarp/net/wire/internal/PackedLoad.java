package org.gatewarp.net.wire.internal;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.gatewarp.net.wire.Control;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.ledger.Ledger;

/**
 * Stands in a plan for a large load, which the worker may have kept from an earlier run. It is
 * first sent without its bytes, and again with them if the worker says that it is {@link Missing}.
 *
 * @param digest the SHA-256 of the bytes
 */
public record PackedLoad(byte[] digest, byte[] bytes) implements Load {
  /** From a worker that does not have the load which it was offered. */
  public record Missing(long run) implements Control.OfRun {}

  /** Takes what the codec has made of a load. */
  public static PackedLoad of(ByteBuffer encoded) {
    return of(Arrays.copyOf(encoded.array(), encoded.limit()));
  }

  /** Takes the bytes of a load. */
  public static PackedLoad of(byte[] bytes) {
    try {
      return new PackedLoad(MessageDigest.getInstance("SHA-256").digest(bytes), bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java has SHA-256", e);
    }
  }

  /** Returns its digest alone. */
  public PackedLoad offer() {
    return new PackedLoad(digest, new byte[0]);
  }

  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    throw new UnsupportedOperationException("it must be unpacked first");
  }
}
