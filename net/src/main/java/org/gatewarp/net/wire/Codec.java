package org.gatewarp.net.wire;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.net.Address;
import org.gatewarp.net.wire.internal.PackedLoad;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.netlist.circuit.internal.Outline;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.corner.internal.Pairing;
import org.gatewarp.simulator.corner.internal.ReplayLoad;
import org.gatewarp.simulator.corner.internal.Script;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.model.ModelLoad;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.gatewarp.simulator.protocol.Delayed;
import org.gatewarp.simulator.protocol.Nack;
import org.gatewarp.simulator.run.LogicLoad;
import org.gatewarp.simulator.slice.internal.SliceLoad;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.version.VersionLoad;
import org.gatewarp.simulator.watch.internal.Observation;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Tuning;
import org.gatewarp.simulator.worker.internal.Slice;
import org.gatewarp.simulator.worker.internal.SliceOutcome;

/**
 * Messages to bytes and back, by Kryo with registered classes only. No size that a message declares
 * is believed unless that many bytes are there. Not thread-safe.
 */
@API(status = API.Status.INTERNAL)
public final class Codec {
  private static final int DEEPEST = 16;
  private static final int KEPT_BUFFER = 1 << 16;

  /**
   * Kryo numbers classes by their place here, so any change needs a new {@link Framing#VERSION}.
   */
  private static final List<Class<?>> RECORDS =
      List.of(
          Control.Hire.class,
          Control.Hired.class,
          Control.Refused.class,
          Control.Prepare.class,
          Control.Prepared.class,
          Control.Connect.class,
          Control.Introduce.class,
          Control.Ready.class,
          Control.Reported.class,
          Control.Failed.class,
          Control.PeerLost.class,
          Control.Dismiss.class,
          Address.class,
          Plan.class,
          Tuning.class,
          LogicLoad.class,
          Fragment.class,
          Fragment.Routes.class,
          Fragment.Offsets.class,
          Circuit.Parts.class,
          Timetable.Shape.class,
          Epoch.class,
          Report.class,
          Results.class,
          Changes.class,
          Totals.class,
          Tracing.class,
          Delayed.class,
          Nack.class,
          VersionLoad.class,
          Intervention.class,
          ModelLoad.class,
          Clocking.class,
          Observation.class,
          EncodedWaves.class,
          WaveLayout.class,
          Outline.class,
          SliceLoad.class,
          Slice.class,
          Slice.Recall.class,
          SliceOutcome.class,
          Snapshot.class,
          PackedLoad.class,
          PackedLoad.Missing.class,
          ReplayLoad.class,
          Pairing.class,
          Script.class);

  private static final List<Class<?>> ENUMS =
      List.of(
          Clocking.Host.class,
          Scheduling.Scheme.class,
          Protocol.class,
          KernelChoice.class,
          LogicLoad.Lps.class,
          Intervention.Action.class,
          ModelLoad.Mode.class);

  private final Kryo kryo = new Kryo();
  private final Input input = new Input();
  private Output output = new Output(KEPT_BUFFER, -1);

  public Codec() {
    kryo.setRegistrationRequired(true);
    kryo.setReferences(false);
    kryo.setMaxDepth(DEEPEST);
    BoundedArrays.register(kryo);
    BoundedArrays.registerObjects(kryo, Fragment[].class, Fragment[]::new);
    BoundedArrays.registerObjects(kryo, Address[].class, Address[]::new);
    BoundedArrays.registerObjects(kryo, Intervention[].class, Intervention[]::new);
    BoundedArrays.registerObjects(kryo, String[].class, String[]::new);
    BoundedArrays.registerObjects(kryo, byte[][].class, byte[][]::new);
    BoundedArrays.registerObjects(kryo, int[][].class, int[][]::new);
    BoundedArrays.registerObjects(kryo, Epoch[].class, Epoch[]::new);
    BoundedArrays.registerObjects(kryo, Results[].class, Results[]::new);
    BoundedArrays.registerObjects(kryo, WaveLayout[].class, WaveLayout[]::new);
    Traffic.register(kryo);
    kryo.register(
        Circuit.class,
        serializer(
            (out, circuit) -> kryo.writeObject(out, circuit.parts()),
            in -> new Circuit(kryo.readObject(in, Circuit.Parts.class))));
    kryo.register(Scheduling.class, serializer(this::write, this::readScheduling));
    ENUMS.forEach(kryo::register);
    RECORDS.forEach(this::registerRecord);
  }

  private void write(Output out, Scheduling scheduling) {
    kryo.writeObject(out, scheduling.scheme());
    kryo.writeObject(
        out,
        new long[] {
          scheduling.batchSize(), scheduling.chances(), scheduling.window(), scheduling.budget()
        });
    kryo.writeObject(out, scheduling.type());
    kryo.writeObject(out, scheduling.parameters().keySet().toArray(String[]::new));
    kryo.writeObject(out, scheduling.parameters().values().toArray(String[]::new));
  }

  private Scheduling readScheduling(Input in) {
    Scheduling.Scheme scheme = kryo.readObject(in, Scheduling.Scheme.class);
    long[] limits = kryo.readObject(in, long[].class);
    String type = kryo.readObject(in, String.class);
    String[] names = kryo.readObject(in, String[].class);
    String[] values = kryo.readObject(in, String[].class);
    return new Scheduling(
        scheme,
        limits[0],
        limits[1],
        limits[2],
        limits[3],
        type,
        IntStream.range(0, names.length)
            .boxed()
            .collect(Collectors.toMap(i -> names[i], i -> values[i])));
  }

  private <T> void registerRecord(Class<T> type) {
    kryo.register(type, new com.esotericsoftware.kryo.serializers.RecordSerializer<>(type));
  }

  /** Returns a message's bytes, which are good until the next call. */
  public ByteBuffer encode(Object message) {
    if (output.getBuffer().length > 16 * KEPT_BUFFER) {
      output = new Output(KEPT_BUFFER, -1);
    }
    output.reset();
    kryo.writeClassAndObject(output, message);
    return ByteBuffer.wrap(output.getBuffer(), 0, output.position());
  }

  /**
   * Reads a message from the first bytes of an array.
   *
   * @throws RuntimeException if they are anything but one whole message
   */
  public Object decode(byte[] bytes, int length) {
    input.setBuffer(bytes, 0, length);
    Object message = kryo.readClassAndObject(input);
    if (message == null || input.position() != length) {
      throw new KryoException("a malformed message");
    }
    return message;
  }

  static <T> Serializer<T> serializer(BiConsumer<Output, T> writer, Function<Input, T> reader) {
    return new Serializer<>() {
      @Override
      public void write(Kryo kryo, Output out, T value) {
        writer.accept(out, value);
      }

      @Override
      public T read(Kryo kryo, Input in, Class<? extends T> type) {
        return reader.apply(in);
      }
    };
  }
}
