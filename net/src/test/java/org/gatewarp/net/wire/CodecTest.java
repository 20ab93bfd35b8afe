package org.gatewarp.net.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Output;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Events;
import org.junit.jupiter.api.Test;

class CodecTest {
  private static Bundle bundle(long turn, int events) {
    return new Bundle(
        turn,
        7,
        new int[events],
        new Events(new Random(1).longs(events).toArray(), new int[events], new byte[0][]));
  }

  @Test
  void aDeclaredSizeIsNotBelieved() {
    Codec codec = new Codec();
    ByteBuffer good = codec.encode(new Control.Refused("ab"));
    byte[] bad = Arrays.copyOf(good.array(), good.limit() + 2);
    System.arraycopy(new byte[] {-1, -1, -1, -1, 7}, 0, bad, good.limit() - 3, 5);
    assertThatThrownBy(() -> codec.decode(bad, bad.length))
        .hasStackTraceContaining("declares 2147483647 elements");
  }

  @Test
  void aUsersSchedulerKeepsItsLimitsAndParameters() {
    Scheduling sent =
        new Scheduling(
            Scheduling.Scheme.BPVTW, 2, 3, 5, 7, "org.example.Mine", Map.of("b", "1", "a", "é, 2"));
    ByteBuffer bytes = new Codec().encode(sent);
    assertThat(new Codec().decode(bytes.array(), bytes.limit())).isEqualTo(sent);
  }

  @Test
  void onlyRegisteredClassesPass() {
    Kryo lax = new Kryo();
    lax.setRegistrationRequired(false);
    Output out = new Output(256);
    lax.writeClassAndObject(out, new BitSet());
    assertThatThrownBy(() -> new Codec().decode(out.toBytes(), out.position()))
        .hasMessageContaining("not registered");
  }

  @Test
  void datagramsReassembleInAnyOrderAndForgeriesAreDropped() {
    byte[] key = new byte[16];
    Datagrams receiver = new Datagrams(key);
    List<byte[]> pieces = new Datagrams(key).seal(bundle(5, 300));
    assertThat(pieces).hasSize(3).allMatch(piece -> piece.length <= Datagrams.LARGEST);
    assertThat(receiver.open(pieces.get(2))).isNull();
    assertThat(receiver.open(pieces.get(0))).isNull();
    for (int at = 0; at < pieces.get(1).length; at += 5) {
      byte[] damaged = pieces.get(1).clone();
      damaged[at] ^= 1;
      assertThat(receiver.open(damaged)).isNull();
    }
    assertThat(
            receiver.open(
                new Datagrams("another run's ke".getBytes(US_ASCII)).seal(bundle(6, 1)).get(0)))
        .isNull();
    assertThat(receiver.open(pieces.get(1))).usingRecursiveComparison().isEqualTo(bundle(5, 300));
    assertThat(receiver.open(pieces.get(1))).isNull();
    assertThat(new Datagrams(key).seal(bundle(7, 10_000))).isEmpty();
  }
}
