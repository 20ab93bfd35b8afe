package org.gatewarp.net.service;

import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.List;
import java.util.function.Consumer;
import org.gatewarp.net.Address;
import org.gatewarp.net.wire.Datagrams;
import org.gatewarp.simulator.protocol.Bundle;
import org.jspecify.annotations.Nullable;

/** A worker's membership of a multicast group, on the interface that reaches its coordinator. */
@SuppressWarnings("FutureReturnValueIgnored") // A datagram that is not sent is one more lost.
final class Multicast extends SimpleChannelInboundHandler<DatagramPacket> {
  private final InetSocketAddress group;
  private final Datagrams datagrams;
  private final Consumer<Bundle> receiver;
  private @Nullable DatagramChannel channel;

  Multicast(Address group, byte[] key, Consumer<Bundle> receiver) {
    this.group = group.resolve();
    this.receiver = receiver;
    datagrams = new Datagrams(key);
  }

  /** Joins the group. {@code await} drives the loop until a future is done. */
  void join(EventLoopGroup loop, Address local, Consumer<ChannelFuture> await) throws IOException {
    NetworkInterface device = NetworkInterface.getByInetAddress(local.resolve().getAddress());
    SocketProtocolFamily family =
        group.getAddress() instanceof Inet4Address
            ? SocketProtocolFamily.INET
            : SocketProtocolFamily.INET6;
    io.netty.channel.ChannelFactory<Channel> factory = () -> new NioDatagramChannel(family);
    ChannelFuture bound =
        new Bootstrap()
            .group(loop)
            .channelFactory(factory)
            .option(ChannelOption.SO_REUSEADDR, true)
            .option(ChannelOption.IP_MULTICAST_IF, device)
            .handler(this)
            .bind(group.getPort());
    await.accept(bound);
    channel = (DatagramChannel) bound.channel();
    await.accept(channel.joinGroup(group, device));
  }

  /** Sends a bundle, unless it is too large. */
  boolean send(Bundle bundle) {
    List<byte[]> pieces = datagrams.seal(bundle);
    for (byte[] piece : pieces) {
      requireNonNull(channel)
          .writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(piece), group));
    }
    return !pieces.isEmpty();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    Bundle bundle = datagrams.open(ByteBufUtil.getBytes(packet.content()));
    if (bundle != null) {
      receiver.accept(bundle);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // The warp token's timer recovers over TCP whatever the group fails to carry.
  }
}
