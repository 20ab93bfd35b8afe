package org.gatewarp.net.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apiguardian.api.API;

/**
 * Splits a connection into messages. Each end first sends {@code GATEWARP} and its protocol
 * version, which no release may change the form of. Then come frames: a 32-bit length whose top bit
 * says that the message goes on in the next frame, and the bytes. An empty frame is a heartbeat.
 */
@API(status = API.Status.INTERNAL)
public final class Framing extends ByteToMessageDecoder {
  /** Both ends of a link must have the same. */
  public static final int VERSION = 6;

  static final int LARGEST_FRAME = 1 << 20;

  private static final int LARGEST_MESSAGE = 1 << 30;

  /** Until its first message, which says who it is, a peer gets next to no memory. */
  private static final int LARGEST_FIRST_MESSAGE = 1024;

  private static final int CONTINUED = Integer.MIN_VALUE;
  private static final byte[] MAGIC = "GATEWARP".getBytes(US_ASCII);
  private static final int KEPT_BUFFER = 4096;

  private final Supplier<Codec> codec;
  private byte[] message = new byte[KEPT_BUFFER];
  private int size;
  private int largest = LARGEST_FIRST_MESSAGE;
  private boolean greeted;
  private boolean broken;

  Framing(Supplier<Codec> codec) {
    this.codec = codec;
  }

  static ByteBuf greeting() {
    return Unpooled.buffer().writeBytes(MAGIC).writeInt(VERSION);
  }

  static ByteBuf heartbeat() {
    return Unpooled.copyInt(0);
  }

  /** Appends a message's frames. */
  static void write(ByteBuffer bytes, ByteBuf out) {
    if (bytes.remaining() > LARGEST_MESSAGE) {
      throw new IllegalArgumentException("a message is over the limit of 1 GiB; use more workers");
    }
    for (int from = 0; from < bytes.limit(); from += LARGEST_FRAME) {
      int length = Math.min(LARGEST_FRAME, bytes.limit() - from);
      out.writeInt(from + length < bytes.limit() ? length | CONTINUED : length);
      out.writeBytes(bytes.array(), from, length);
    }
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (broken) {
      in.skipBytes(in.readableBytes());
      return;
    }
    // If either reader throws, this stays set, and nothing more is read.
    broken = true;
    if (greeted) {
      readFrame(in, out);
    } else {
      readGreeting(in);
    }
    broken = false;
  }

  private void readGreeting(ByteBuf in) {
    if (in.readableBytes() < MAGIC.length + Integer.BYTES) {
      return;
    }
    if (!in.readSlice(MAGIC.length).equals(Unpooled.wrappedBuffer(MAGIC))) {
      throw new DecoderException("it does not speak Gatewarp, or only one end has a secret");
    }
    int version = in.readInt();
    if (version != VERSION) {
      throw new DecoderException(
          "it speaks Gatewarp protocol version " + version + ", and this end version " + VERSION);
    }
    greeted = true;
  }

  private void readFrame(ByteBuf in, List<Object> out) {
    if (in.readableBytes() < Integer.BYTES) {
      return;
    }
    int header = in.getInt(in.readerIndex());
    int length = header & ~CONTINUED;
    if (length > LARGEST_FRAME || length > largest - size) {
      throw new DecoderException("it sent an oversized frame of " + length + " bytes");
    }
    if (in.readableBytes() < Integer.BYTES + length) {
      return;
    }
    if (size + length > message.length) {
      message = Arrays.copyOf(message, (int) Math.min(largest, 2L * size + length));
    }
    in.skipBytes(Integer.BYTES).readBytes(message, size, length);
    size += length;
    if (header > 0) {
      out.add(codec.get().decode(message, size));
      size = 0;
      largest = LARGEST_MESSAGE;
      message = message.length > LARGEST_FRAME ? new byte[KEPT_BUFFER] : message;
    }
  }
}
