package org.gatewarp.simulator.output;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.output.internal.JoiningListener;
import org.gatewarp.simulator.output.internal.WaveEncoder;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.jspecify.annotations.Nullable;

/** What the formats of waveforms share: variables, their signals, and the stream. */
@API(status = API.Status.INTERNAL)
public abstract class WaveWriter extends JoiningListener implements ChangeListener {
  final WaveVariables variables;
  private final Map<IntArrayList, Integer> buses = new LinkedHashMap<>();
  private final WaveLayout layout;
  private final OutputStream out;
  private final String name;
  private @Nullable WaveEncoder encoder;

  WaveWriter(
      WaveVariables variables,
      OutputStream out,
      String name,
      VcdWriter.Selection selection,
      boolean fst) {
    this.variables = variables;
    this.out = out;
    this.name = name;
    int[] signals = variables.all.stream().mapToInt(this::signalOf).toArray();
    int[] places = new int[variables.clock + 1 + buses.size()];
    Arrays.fill(places, -1);
    int next = 0;
    for (int signal : signals) {
      places[signal] = places[signal] < 0 ? next++ : places[signal];
    }
    layout =
        new WaveLayout(
            fst,
            variables.clock,
            variables.makesClock,
            selection.from(),
            selection.to(),
            variables.nets.toLongArray(),
            places,
            buses.keySet().stream().map(IntArrayList::toArray).toArray(int[][]::new));
  }

  /**
   * Writes a design's waveforms again, with those of a testbench's dump around them.
   *
   * @param instance the path of the design in that dump
   * @param window its times apply to the dump too
   * @throws org.gatewarp.netlist.diagnostic.InputException if the dump cannot be read, and then
   *     leaves the file as it is
   */
  public static void addTestbench(
      Path waves,
      boolean fst,
      VcdWriter.Selection window,
      Path dump,
      List<String> instance,
      Consumer<String> warnings) {
    new DumpMerger(warnings).merge(waves, fst, window, dump, instance);
  }

  /** Returns the number of a variable's signal, which its other names share. */
  final int signalOf(WaveVariables.Variable variable) {
    int[] nets = variable.nets();
    return nets.length == 1
        ? nets[0]
        : variables.clock
            + 1
            + buses.computeIfAbsent(IntArrayList.newListWith(nets), unused -> buses.size());
  }

  abstract void writeHeader();

  /** Takes encoded changes. */
  void writeBody(byte[] bytes, int length) {
    send(bytes, length);
  }

  void writeEnd(long lastTime) {}

  final void send(byte[] bytes, int length) {
    try {
      out.write(bytes, 0, length);
    } catch (IOException e) {
      throw RunFailedException.writing(name, e);
    }
  }

  private WaveEncoder encoder() {
    return requireNonNull(encoder, "the run has not begun");
  }

  @Override
  public WaveLayout layout() {
    return layout;
  }

  @Override
  public Watch watch() {
    return new Watch(variables.nets::get, layout.from(), layout.to());
  }

  @Override
  public void begin(long ticks) {
    encoder = WaveEncoder.of(layout, ticks, this::writeBody);
    writeHeader();
  }

  @Override
  public void change(long time, int net, byte value) {
    changes(new long[] {time}, new int[] {net << 2 | value});
  }

  @Override
  public void changes(long[] times, int[] entries) {
    encoder().changes(times, entries);
  }

  @Override
  public void join(EncodedWaves waves, int file) {
    encoder().pause(waves.start());
    writeBody(waves.files()[file], waves.files()[file].length);
    encoder().resume(waves.end(), waves.closing());
  }

  @Override
  public void end(long time) {
    writeEnd(encoder().end(time));
  }
}
