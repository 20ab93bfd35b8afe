package org.gatewarp.net.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/**
 * Mutual TLS 1.3 from a shared secret. The secret is stretched into an Ed25519 key, and each end
 * trusts that key alone, so the TLS handshake itself is the proof and no host names are involved.
 */
@API(status = API.Status.INTERNAL)
public final class SharedKeyTls {
  private static final byte[] SALT = "gatewarp link key 1".getBytes(US_ASCII);
  private static final int ITERATIONS = 50_000;

  private final SslContext client;
  private final SslContext server;

  public SharedKeyTls(char[] secret) {
    try {
      byte[] seed =
          SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
              .generateSecret(new PBEKeySpec(secret, SALT, ITERATIONS, 256))
              .getEncoded();
      SeededIdentity identity = SeededIdentity.of(seed);
      PrivateKey key = identity.key();
      X509Certificate certificate = identity.certificate();
      TrustManager trust = new PinnedKey(certificate.getPublicKey().getEncoded());
      client =
          finish(
              SslContextBuilder.forClient()
                  .keyManager(key, certificate)
                  .endpointIdentificationAlgorithm(null),
              trust);
      server =
          finish(
              SslContextBuilder.forServer(key, certificate).clientAuth(ClientAuth.REQUIRE), trust);
    } catch (GeneralSecurityException | IOException e) {
      throw new RunFailedException("cannot set up TLS: " + Causes.of(e), e);
    }
  }

  /** Returns the context for the end that accepted a connection, or the end that dialled. */
  public SslContext context(boolean accepted) {
    return accepted ? server : client;
  }

  private static SslContext finish(SslContextBuilder builder, TrustManager trust)
      throws IOException {
    return builder.sslProvider(SslProvider.JDK).protocols("TLSv1.3").trustManager(trust).build();
  }

  private record PinnedKey(byte[] key) implements X509TrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type)
        throws CertificateException {
      if (chain.length == 0 || !MessageDigest.isEqual(chain[0].getPublicKey().getEncoded(), key)) {
        throw new CertificateException("it holds a different secret");
      }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type)
        throws CertificateException {
      checkClientTrusted(chain, type);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
