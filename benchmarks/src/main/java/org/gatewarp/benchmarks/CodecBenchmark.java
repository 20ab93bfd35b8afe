package org.gatewarp.benchmarks;

import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.gatewarp.net.wire.Codec;
import org.gatewarp.simulator.protocol.Batch;
import org.gatewarp.simulator.protocol.Events;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time to turn a batch into bytes and back. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class CodecBenchmark {
  private final Codec codec = new Codec();

  @Param({"10", "1000"})
  public int events;

  private Batch batch;

  @Setup
  public void build() {
    long[] times = LongStream.range(0, events).map(i -> 1_000_000 + i / 16).toArray();
    int[] entries = new Random(1).ints(events, 0, 4000).toArray();
    batch = new Batch(0, 1, 1_000_100, new Events(times, entries, new byte[0][]));
  }

  @Benchmark
  public Object roundTrip() {
    ByteBuffer bytes = codec.encode(batch);
    return codec.decode(bytes.array(), bytes.limit());
  }
}
