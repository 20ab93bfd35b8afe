package org.gatewarp.net;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** A host and a port. */
public record Address(String host, int port) {
  private static final Pattern FORM = Pattern.compile("(?:\\[(.+)]|([^:\\s]+)):(\\d{1,5})");

  public Address {
    if (port < 0 || port > 0xffff) {
      throw new InputException("a port is 0 to 65535, not " + port);
    }
  }

  /** Parses {@code HOST:PORT}, with an IPv6 address in brackets. */
  public static Address parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new InputException(Diagnostic.quote(text) + " is not HOST:PORT");
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    return new Address(host, Integer.parseInt(parts.group(3)));
  }

  /** Returns the address that a socket has. */
  public static Address of(SocketAddress socket) {
    InetSocketAddress inet = (InetSocketAddress) socket;
    return new Address(inet.getAddress().getHostAddress(), inet.getPort());
  }

  /** Looks the host up. */
  public InetSocketAddress resolve() {
    InetSocketAddress socket = new InetSocketAddress(host, port);
    if (socket.isUnresolved()) {
      throw new InputException("unknown host " + Diagnostic.quote(host));
    }
    return socket;
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
