package org.gatewarp.net.wire;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.Arrays;
import org.gatewarp.simulator.protocol.Batch;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Events;
import org.gatewarp.simulator.protocol.Token;

/** Serializers without reflection, for the messages that workers exchange at every batch. */
final class Traffic {
  private Traffic() {}

  static void register(Kryo kryo) {
    kryo.register(Batch.class, Codec.serializer(Traffic::writeBatch, Traffic::readBatch));
    kryo.register(Token.class, Codec.serializer(Traffic::writeToken, Traffic::readToken));
    kryo.register(Bundle.class, Codec.serializer(Traffic::writeBundle, Traffic::readBundle));
  }

  private static void writeBatch(Output out, Batch batch) {
    out.writeInt(batch.sender());
    out.writeLong(batch.round());
    out.writeLong(batch.promise());
    writeEvents(out, batch.events());
    out.writeBoolean(batch.firm());
  }

  private static Batch readBatch(Input in) {
    return new Batch(in.readInt(), in.readLong(), in.readLong(), readEvents(in), in.readBoolean());
  }

  private static void writeToken(Output out, Token token) {
    out.writeLong(token.round());
    out.writeLong(token.inFlight());
    out.writeLong(token.earliest());
    out.writeLong(token.gvt());
  }

  private static Token readToken(Input in) {
    return new Token(in.readLong(), in.readLong(), in.readLong(), in.readLong());
  }

  private static void writeBundle(Output out, Bundle bundle) {
    out.writeLong(bundle.turn());
    out.writeLong(bundle.clock());
    BoundedArrays.writeInts(out, bundle.receivers());
    writeEvents(out, bundle.events());
  }

  private static Bundle readBundle(Input in) {
    return new Bundle(in.readLong(), in.readLong(), BoundedArrays.readInts(in), readEvents(in));
  }

  private static void writeEvents(Output out, Events events) {
    BoundedArrays.writeLongs(out, events.times());
    BoundedArrays.writeInts(out, events.entries());
    out.writeVarInt(events.payloads().length, true);
    for (byte[] payload : events.payloads()) {
      BoundedArrays.writeBytes(out, payload);
    }
  }

  private static Events readEvents(Input in) {
    long[] times = BoundedArrays.readLongs(in);
    int[] entries = BoundedArrays.readInts(in);
    byte[][] payloads = new byte[BoundedArrays.length(in)][];
    Arrays.setAll(payloads, i -> BoundedArrays.readBytes(in));
    return new Events(times, entries, payloads);
  }
}
