package org.gatewarp.net.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import javax.security.auth.x500.X500Principal;

/**
 * An Ed25519 key that follows from a seed, and a certificate for it. The JDK can read certificates
 * but not write them, so this lays out the few fields of RFC 5280 that one needs.
 */
record SeededIdentity(PrivateKey key, X509Certificate certificate) {
  private static final int INTEGER = 0x02;
  private static final int BIT_STRING = 0x03;
  private static final int IDENTIFIER = 0x06;
  private static final int GENERALIZED_TIME = 0x18;
  private static final int SEQUENCE = 0x30;
  private static final int LONG_FORM = 0x80;

  /** 1.3.101.112, from RFC 8410. */
  private static final byte[] ED25519 = {43, 101, 112};

  /**
   * The key generator's one source of chance, which is the only way to have the JDK derive a public
   * key.
   */
  private static final class Seed extends SecureRandom {
    private static final long serialVersionUID = 1;

    private final byte[] bytes;

    Seed(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public void nextBytes(byte[] into) {
      System.arraycopy(bytes, 0, into, 0, into.length);
    }
  }

  static SeededIdentity of(byte[] seed) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("Ed25519");
    generator.initialize(NamedParameterSpec.ED25519, new Seed(seed));
    KeyPair pair = generator.generateKeyPair();
    if (!Arrays.equals(seed, ((EdECPrivateKey) pair.getPrivate()).getBytes().orElse(null))) {
      throw new GeneralSecurityException("this JVM does not derive the key from the secret");
    }
    byte[] algorithm = element(SEQUENCE, element(IDENTIFIER, ED25519));
    byte[] name = new X500Principal("CN=gatewarp").getEncoded();
    byte[] validity =
        element(
            SEQUENCE,
            element(GENERALIZED_TIME, "19700101000000Z".getBytes(US_ASCII)),
            element(GENERALIZED_TIME, "99991231235959Z".getBytes(US_ASCII)));
    byte[] fields =
        element(
            SEQUENCE,
            element(INTEGER, new byte[] {1}),
            algorithm,
            name,
            validity,
            name,
            pair.getPublic().getEncoded());
    Signature signer = Signature.getInstance("Ed25519");
    signer.initSign(pair.getPrivate());
    signer.update(fields);
    byte[] signed =
        element(SEQUENCE, fields, algorithm, element(BIT_STRING, new byte[1], signer.sign()));
    return new SeededIdentity(
        pair.getPrivate(),
        (X509Certificate)
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(signed)));
  }

  /** Returns a DER element. None here is longer than 255 bytes. */
  private static byte[] element(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length >= LONG_FORM) {
      out.write(LONG_FORM | 1);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
