package org.gatewarp.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.channel.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gatewarp.net.wire.SharedKeyTls;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** Who may connect: anyone on this machine, or anyone anywhere who holds a shared secret. */
public final class Security {
  private static final int SHORTEST_SECRET = 16;
  private static final int LONGEST_SECRET = 1 << 16;

  private final @Nullable SharedKeyTls tls;

  private Security(@Nullable SharedKeyTls tls) {
    this.tls = tls;
  }

  /** Returns plain connections, which only loopback addresses may use. */
  public static Security loopbackOnly() {
    return new Security(null);
  }

  /** Returns encrypted connections, on which each end proves that it holds the secret. */
  public static Security secret(byte[] secret) {
    // An editor or echo adds a line end, which must not make it another secret.
    String text = new String(secret, ISO_8859_1).replaceFirst("[\\r\\n]++$", "");
    if (text.length() < SHORTEST_SECRET) {
      throw new InputException(
          new Diagnostic(
              null,
              "a secret must have at least " + SHORTEST_SECRET + " bytes, not " + text.length(),
              "make one with: head -c 32 /dev/urandom | base64 > FILE"));
    }
    return new Security(new SharedKeyTls(text.toCharArray()));
  }

  /** As {@link #secret}, with the secret in a file. */
  public static Security secretFile(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return secret(in.readNBytes(LONGEST_SECRET));
    } catch (IOException e) {
      throw new InputException("cannot read " + file + ": " + Causes.of(e));
    }
  }

  /**
   * Resolves an address that is about to be dialled or listened on.
   *
   * @throws InputException if it is not loopback and there is no secret
   */
  public InetSocketAddress permit(Address address) {
    InetSocketAddress socket = address.resolve();
    if (tls == null && !socket.getAddress().isLoopbackAddress()) {
      throw new InputException(address + " is not a loopback address, so it needs --secret-file");
    }
    return socket;
  }

  /** For links: puts TLS at the head of a new channel's pipeline, if there is a secret. */
  public void protect(Channel channel, boolean accepted) {
    if (tls != null) {
      channel.pipeline().addLast(tls.context(accepted).newHandler(channel.alloc()));
    }
  }
}
