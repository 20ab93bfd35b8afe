package org.gatewarp.simulator.run.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Violation;
import org.junit.jupiter.api.io.TempDir;

/** A test of random designs whose inputs change at any time. */
public abstract class TimedInputsTest {
  protected static final int SEEDS = Seeds.of(120);

  @TempDir protected Path folder;

  /** The changes of the inputs, by tick: each is {@code column << 2 | value}. */
  protected final TreeMap<Long, IntArrayList> moments = new TreeMap<>();

  protected NetlistReader reader(boolean delays) {
    NetlistReader reader =
        new NetlistReader(List.of(folder.resolve("chip.v")))
            .liberty(folder.resolve("cells.lib"))
            .clock(new Clock("clk", 0, 0))
            .timedInputs();
    return delays ? reader.sdf(folder.resolve("chip.sdf"), NetlistReader.Corner.TYP) : reader;
  }

  /** The changes and violations of a run, up to a tick. */
  public record Log(Netlist netlist, long limit, List<String> lines) implements ChangeListener {
    public Log(Netlist netlist, long limit) {
      this(netlist, limit, new ArrayList<>());
    }

    @Override
    public void change(long time, int net, byte value) {
      add(time, netlist.netName(net).replaceAll("\\$.*", "") + " " + value);
    }

    public void violated(Violation violation) {
      add(violation.time(), violation.toString());
    }

    void add(long time, String what) {
      if (time < limit) {
        lines.add(time + " " + what);
      }
    }

    public List<String> sorted() {
      return lines.stream().sorted().toList();
    }

    public Statistics of(Simulation run) {
      return run.onChanges(this).onViolation(this::violated).run();
    }
  }

  protected Path dump(Netlist netlist, long end) throws IOException {
    StringBuilder text = new StringBuilder("$timescale 1ps $end $scope module chip $end\n");
    IntStream.range(0, netlist.inputCount())
        .forEach(
            column ->
                text.append(
                    "$var wire 1 c" + column + " " + netlist.inputNames().get(column) + " $end\n"));
    text.append("$upscope $end $enddefinitions $end\n");
    moments.forEach(
        (time, changes) -> {
          text.append("#" + time + "\n");
          changes.forEach(
              change -> text.append("01xz".charAt(change & 3) + "c" + (change >> 2) + "\n"));
        });
    return Files.writeString(folder.resolve("in.vcd"), text + "#" + end + "\n");
  }

  protected List<Engine> engines(Random random) {
    return List.of(
        Engine.auto(),
        Engine.timeWarp(new SeededPool(3, random.nextInt(), false, 1))
            .grain(new Grain(1 + random.nextInt(9))),
        Engine.timeWarp(new SeededPool(3, random.nextInt(), false, 0)).partitionTime());
  }

  /**
   * Makes the moments of a testbench with a clock and habits, which it now and then breaks by a
   * tick or by a lot. Returns when it ends.
   */
  protected long clockAndInputs(Netlist netlist, Random random, int cycles) {
    moments.clear();
    int half = 15 + random.nextInt(random.nextBoolean() ? 60 : 200);
    int rarity = List.of(5, 50, 500).get(random.nextInt(3));
    for (int column = 0; column < netlist.inputCount(); column++) {
      String name = netlist.inputNames().get(column);
      boolean isClock = name.matches("clk|other");
      int step = name.equals("clk") ? half : isClock ? half + random.nextInt(3) * 17 : 2 * half;
      int phase = name.equals("clk") ? 0 : random.nextInt(random.nextInt(3) == 0 ? 2 * half : 40);
      int value = Logic.X;
      for (long turn = 0, time = 0; time < 2L * half * cycles; turn++) {
        int next =
            random.nextInt(20 * rarity) == 0
                ? 2 + random.nextInt(2)
                : isClock
                    ? (int) (turn + 1) & 1
                    : name.endsWith("n")
                        ? Math.min(1, random.nextInt(turn < 2 ? 1 : rarity))
                        : random.nextInt(2);
        if (next != value) {
          moments.computeIfAbsent(time, unused -> new IntArrayList()).add(column << 2 | next);
        }
        value = next;
        int slip =
            random.nextInt(rarity) > 0
                ? 0
                : random.nextBoolean()
                    ? random.nextInt(3) - 1
                    : random.nextInt(step) - step / 2 * (isClock ? 2 : 1);
        time = Math.max(time + 1, (turn + 1) * step + phase + slip);
      }
    }
    return 2L * half * cycles;
  }
}
