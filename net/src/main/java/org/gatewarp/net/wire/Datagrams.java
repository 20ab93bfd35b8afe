package org.gatewarp.net.wire;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apiguardian.api.API;
import org.gatewarp.simulator.protocol.Bundle;
import org.jspecify.annotations.Nullable;

/**
 * Bundles as datagrams. Each has a header (the turn, its index and the count) and up to 1,200 bytes
 * under AES-GCM, whose tag is the MAC of both. The key is new for each run and a turn has one
 * sender, so no nonce repeats. Not thread-safe.
 */
@API(status = API.Status.INTERNAL)
public final class Datagrams {
  /** The size of the largest datagram, which fits an Ethernet frame. */
  public static final int LARGEST = 1228;

  private static final int HEADER = 12;
  private static final int TAG = 16;
  private static final int PAYLOAD = LARGEST - HEADER - TAG;

  /** More at once would overflow a receiver's socket buffer. */
  private static final int MOST_PIECES = 32;

  private final SecretKeySpec key;
  private final Cipher cipher;
  private long turn = -1;
  private byte[] assembled = new byte[0];
  private long missing;
  private int length;

  public Datagrams(byte[] runKey) {
    key = new SecretKeySpec(runKey, "AES");
    try {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  /** Returns a bundle's datagrams, or none if it is too large. */
  public List<byte[]> seal(Bundle bundle) {
    ByteBuffer bytes = Link.codec().encode(bundle);
    int count = (bytes.limit() + PAYLOAD - 1) / PAYLOAD;
    List<byte[]> datagrams = new ArrayList<>();
    for (int index = 0; count <= MOST_PIECES && index < count; index++) {
      int size = Math.min(PAYLOAD, bytes.limit() - index * PAYLOAD);
      byte[] datagram = new byte[HEADER + size + TAG];
      ByteBuffer.wrap(datagram)
          .putLong(bundle.turn())
          .putShort((short) index)
          .putShort((short) count);
      try {
        cipher.init(Cipher.ENCRYPT_MODE, key, nonce(datagram));
        cipher.doFinal(bytes.array(), index * PAYLOAD, size, datagram, HEADER);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("cannot seal a datagram", e);
      }
      datagrams.add(datagram);
    }
    return datagrams;
  }

  /**
   * Takes a datagram, and returns the bundle that it completes, if any. One that is forged, damaged
   * or older than the latest turn is dropped; a NACK makes up for what is missed.
   */
  public @Nullable Bundle open(byte[] datagram) {
    if (datagram.length <= HEADER + TAG || datagram.length > LARGEST) {
      return null;
    }
    byte[] piece;
    try {
      cipher.init(Cipher.DECRYPT_MODE, key, nonce(datagram));
      piece = cipher.doFinal(datagram, HEADER, datagram.length - HEADER);
    } catch (GeneralSecurityException e) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(datagram);
    long itsTurn = header.getLong();
    int index = header.getShort();
    if (itsTurn > turn) {
      int count = header.getShort();
      turn = itsTurn;
      assembled = new byte[count * PAYLOAD];
      missing = (1L << count) - 1;
      length = 0;
    }
    if (itsTurn < turn || (missing >>> index & 1) == 0) {
      return null;
    }
    System.arraycopy(piece, 0, assembled, index * PAYLOAD, piece.length);
    missing ^= 1L << index;
    length += piece.length;
    return missing == 0 ? (Bundle) Link.codec().decode(assembled, length) : null;
  }

  private static GCMParameterSpec nonce(byte[] datagram) {
    return new GCMParameterSpec(TAG * Byte.SIZE, datagram, 0, HEADER);
  }
}
