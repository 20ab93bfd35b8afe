package org.gatewarp.simulator.designs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.watch.internal.BatchListener;

/** Small designs, written into a folder and run. */
public final class Designs {
  public final List<String> warnings = new ArrayList<>();
  public final List<String> violations = new ArrayList<>();
  private final Path folder;

  public Designs(Path folder) {
    this.folder = folder;
  }

  public Path file(String name, String text) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.writeString(folder.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public NetlistReader verilog(String text) {
    return new NetlistReader(List.of(file("t.v", text)))
        .onWarning(warning -> warnings.add(warning.toString()));
  }

  public NetlistReader liberty(String verilog, String cells) {
    return verilog(verilog).liberty(file("t.lib", "library (t) {\n" + cells + "\n}"));
  }

  public NetlistReader withSdf(NetlistReader reader, String cells) {
    return reader.sdf(
        file("t.sdf", "(DELAYFILE (DIVIDER /) (TIMESCALE 1ps)\n" + cells + ")"),
        NetlistReader.Corner.TYP);
  }

  private static Simulation simulation(Netlist netlist, String vectors) {
    return Simulation.of(netlist, Stimulus.of(List.of(vectors.split(" ")))).period(1000);
  }

  public String outputs(NetlistReader reader, String vectors) {
    return outputs(reader, vectors, Logic.ZERO);
  }

  /** Returns the outputs, which every sort of engine must agree on. */
  public String outputs(NetlistReader reader, String vectors, byte init) {
    Netlist netlist = reader.read();
    Set<String> answers = new HashSet<>();
    for (Engine engine :
        List.of(
            Engine.auto(),
            Engine.timeWarp(new SeededPool(3, 1, false, 0)).grain(Grain.GATE),
            Engine.sequential())) {
      StringJoiner rows = new StringJoiner(" ");
      violations.clear();
      simulation(netlist, vectors)
          .init(init)
          .engine(engine)
          .onViolation(
              each -> violations.add(each.time() + " " + each.check() + " " + each.slack()))
          .onOutputs((cycle, values) -> rows.add(Logic.text(values)))
          .run();
      answers.add(rows.toString());
    }
    assertThat(answers).hasSize(1);
    return answers.iterator().next();
  }

  /** Returns the first output's changes after the first cycle, as a waveform file has them. */
  public String wave(NetlistReader reader, String vectors) {
    Netlist netlist = reader.inputDelay(0).read();
    Set<String> answers = new HashSet<>();
    for (Engine engine :
        List.of(
            Engine.sequential(),
            Engine.timeWarp(new SeededPool(3, 1, false, 0)).grain(Grain.GATE))) {
      Changes changes = new Changes(netlist.output(0), new StringJoiner(" "));
      simulation(netlist, vectors).init(Logic.X).engine(engine).onChanges(changes).run();
      answers.add(changes.text.toString());
    }
    assertThat(answers).hasSize(1);
    return answers.iterator().next();
  }

  private static final class Changes extends BatchListener implements ChangeListener {
    private final int net;
    private final StringJoiner text;

    Changes(int net, StringJoiner text) {
      this.net = net;
      this.text = text;
    }

    @Override
    public void change(long time, int changed, byte value) {
      if (changed == net && time >= 1000) {
        text.add(time + ":" + "01xz".charAt(value));
      }
    }

    @Override
    public void changes(long[] times, int[] entries) {
      IntStream.range(0, times.length)
          .forEach(i -> change(times[i], entries[i] >> 2, (byte) (entries[i] & 3)));
    }
  }
}
