package org.gatewarp.net.wire;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apiguardian.api.API;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.netlist.diagnostic.Causes;
import org.jspecify.annotations.Nullable;

/**
 * One connection, carrying whole messages. It sends heartbeats, and closes if the other end is
 * silent for the timeout or never says who it is. The listener is called on the channel's loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, which is heard.
@API(status = API.Status.INTERNAL)
public final class Link extends ChannelInboundHandlerAdapter {
  /** How long a link may be silent, unless the coordinator says otherwise. */
  public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

  /** The reason for the end of a link when nothing more is known. */
  public static final String CLOSED = "the connection closed";

  /**
   * Silence is counted in beats, not read off a clock, so a pause of this process is not blamed.
   */
  private static final int BEATS_PER_TIMEOUT = 10;

  private static final ThreadLocal<Codec> CODECS = ThreadLocal.withInitial(Codec::new);

  /** A link makes a few buffers a batch. A pool's code costs more to compile than it would save. */
  private static final ByteBufAllocator BUFFERS = new UnpooledByteBufAllocator(false);

  private final Channel channel;
  private final Listener listener;
  private volatile Duration timeout;
  private @Nullable Future<?> nextBeat;
  private @Nullable ByteBuf queued;
  private int queuedMessages;
  private int undelivered;
  private int silentBeats;
  private boolean introduced;
  private String reason = CLOSED;

  /** Hears what happens on a link. */
  public interface Listener {
    default void opened(Link link) {}

    /** Takes a message. Throwing closes the link. */
    void received(Link link, Object message);

    void closed(Link link, String reason);
  }

  private Link(Channel channel, Listener listener, Duration timeout) {
    this.channel = channel;
    this.listener = listener;
    this.timeout = timeout;
  }

  /** Starts to dial. If that fails, only the future hears of it. */
  public static ChannelFuture dial(
      EventLoopGroup loop,
      Address address,
      Security security,
      Duration timeout,
      Listener listener) {
    return new Bootstrap()
        .group(loop)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) timeout.toMillis())
        .handler(initializer(security, false, timeout, listener))
        .connect(security.permit(address));
  }

  /** Starts to listen. */
  public static ChannelFuture listen(
      EventLoopGroup loop,
      Address address,
      Security security,
      Duration timeout,
      Listener listener) {
    return new ServerBootstrap()
        .group(loop)
        .channel(NioServerSocketChannel.class)
        .option(ChannelOption.SO_REUSEADDR, true)
        .childHandler(initializer(security, true, timeout, listener))
        .bind(security.permit(address));
  }

  /** Returns a loop on a thread of its own, for links that are mostly quiet. */
  public static EventLoopGroup controlLoop() {
    return new MultiThreadIoEventLoopGroup(
        1, new DefaultThreadFactory("gatewarp-control", true), NioIoHandler.newFactory());
  }

  /** Closes a control loop's links, and ends its thread. */
  public static void shutDown(EventLoopGroup loop) {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  /** Returns this thread's codec. */
  public static Codec codec() {
    return CODECS.get();
  }

  private static ChannelInitializer<Channel> initializer(
      Security security, boolean accepted, Duration timeout, Listener listener) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        Link link = new Link(channel, listener, timeout);
        channel.config().setAllocator(BUFFERS);
        security.protect(channel, accepted);
        channel.pipeline().addLast(link.new SignsOfLife(), new Framing(Link::codec), link);
      }
    };
  }

  /** Whether this end dialled. */
  public boolean wasDialled() {
    return channel.parent() == null;
  }

  public Address localAddress() {
    return Address.of(channel.localAddress());
  }

  public Address remoteAddress() {
    return Address.of(channel.remoteAddress());
  }

  /** Changes the timeout. Call it on the link's loop. */
  public void setTimeout(Duration value) {
    timeout = value;
    cancelBeat();
    scheduleBeat();
  }

  /** Sends a message at once. Any thread may call this; it encodes on that thread. */
  public void send(Object message) {
    ByteBuffer bytes = codec().encode(message);
    ByteBuf frames =
        Unpooled.buffer(
            bytes.limit() + Integer.BYTES * (1 + bytes.limit() / Framing.LARGEST_FRAME));
    Framing.write(bytes, frames);
    channel.writeAndFlush(frames);
  }

  /** Adds a message to the next {@link #flush}. Call these three on the link's loop. */
  public void queue(Object message) {
    if (queued == null) {
      queued = Unpooled.buffer();
    }
    Framing.write(codec().encode(message), queued);
    queuedMessages++;
    undelivered++;
  }

  /** Writes the queued messages in one call to the system. */
  public void flush() {
    if (queued != null) {
      int count = queuedMessages;
      ByteBuf frames = queued;
      queued = null;
      queuedMessages = 0;
      channel.writeAndFlush(frames).addListener(done -> undelivered -= count);
    }
  }

  /** Returns how many queued messages the network has not yet taken. */
  public int undelivered() {
    return undelivered;
  }

  public void close() {
    channel.close();
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    // A channel remembers its addresses only if it was asked for them while it was open.
    localAddress();
    remoteAddress();
    channel.writeAndFlush(Framing.greeting());
    scheduleBeat();
    listener.opened(this);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    introduced = true;
    silentBeats = 0;
    if (channel.isOpen()) {
      listener.received(this, message);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    boolean plain = cause.getCause() instanceof io.netty.handler.ssl.NotSslRecordException;
    fail(plain ? "it does not speak TLS, so it has no secret" : Causes.of(cause));
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    cancelBeat();
    listener.closed(this, reason);
  }

  /** Closes beneath TLS, whose farewell would wait for a peer that is not there. */
  private void fail(String cause) {
    reason = reason.equals(CLOSED) ? cause : reason;
    if (channel.isOpen()) {
      channel.pipeline().firstContext().close();
    }
  }

  private void scheduleBeat() {
    nextBeat =
        channel
            .eventLoop()
            .schedule(this::beat, timeout.toNanos() / BEATS_PER_TIMEOUT, TimeUnit.NANOSECONDS);
  }

  private void cancelBeat() {
    if (nextBeat != null) {
      nextBeat.cancel(false);
    }
  }

  private void beat() {
    if (++silentBeats > BEATS_PER_TIMEOUT) {
      fail("it was silent for " + timeout.toMillis() / 1000.0 + " s");
      return;
    }
    if (channel.isWritable()) {
      channel.writeAndFlush(Framing.heartbeat());
    }
    scheduleBeat();
  }

  /**
   * Any bytes from a known peer will do, since a large message may take longer than the timeout.
   */
  private final class SignsOfLife extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      silentBeats = introduced ? 0 : silentBeats;
      context.fireChannelRead(bytes);
    }
  }
}
