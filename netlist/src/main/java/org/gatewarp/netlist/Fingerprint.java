package org.gatewarp.netlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.apiguardian.api.API;

/** A SHA-256 of numbers and text. Stored files hold these, so the encoding never changes. */
@API(status = API.Status.INTERNAL)
public final class Fingerprint {
  private final MessageDigest digest;

  public Fingerprint() {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  public Fingerprint add(long number) {
    digest.update(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
    return this;
  }

  public Fingerprint add(byte[] bytes) {
    add(bytes.length);
    digest.update(bytes);
    return this;
  }

  public Fingerprint add(String text) {
    return add(text.getBytes(UTF_8));
  }

  /** Ends the digest and returns it. */
  public String hex() {
    return HexFormat.of().formatHex(digest.digest());
  }
}
