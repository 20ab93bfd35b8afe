package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.internal.lowering.InputTiming;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.internal.run.Recording;
import org.gatewarp.simulator.internal.run.Speculation;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Inputs that change at any time: replayed on every timed engine, and fed to a run that speculates.
 */
class ReplayTest {
  private static final int SEEDS = Integer.getInteger("gatewarp.seeds", 60);

  @TempDir Path folder;

  /** The changes of the inputs, by tick: each is {@code column << 2 | value}. */
  private final TreeMap<Long, IntArrayList> moments = new TreeMap<>();

  private NetlistReader reader(boolean delays) {
    NetlistReader reader =
        new NetlistReader(List.of(folder.resolve("chip.v")))
            .liberty(folder.resolve("cells.lib"))
            .clock(new Clock("clk", 0, 0))
            .timedInputs();
    return delays ? reader.sdf(folder.resolve("chip.sdf"), NetlistReader.Corner.TYP) : reader;
  }

  private record Log(Netlist netlist, long limit, List<String> lines) implements ChangeListener {
    Log(Netlist netlist, long limit) {
      this(netlist, limit, new ArrayList<>());
    }

    @Override
    public void change(long time, int net, byte value) {
      add(time, netlist.netName(net).replaceAll("\\$.*", "") + " " + value);
    }

    void violated(Violation violation) {
      add(violation.time(), violation.toString());
    }

    private void add(long time, String what) {
      if (time < limit) {
        lines.add(time + " " + what);
      }
    }

    List<String> sorted() {
      return lines.stream().sorted().toList();
    }

    Statistics of(Simulation run) {
      return run.onChanges(this).onViolation(this::violated).run();
    }
  }

  private Path dump(Netlist netlist, long end) throws IOException {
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

  private Log speculate(Netlist netlist, byte init, long end, long[] stragglers) {
    Log log = new Log(netlist, end);
    try (Recording recording =
        new Recording(netlist, netlist.defaultPeriod(), List.of(log), false, log::violated)) {
      Speculation run =
          new Speculation(
              netlist,
              init,
              recording,
              new Speculation.Outputs() {
                @Override
                public void changed(long time, int net, int value) {}

                @Override
                public void dropFrom(long time) {}
              });
      long resume = 0;
      for (Map.Entry<Long, IntArrayList> moment : moments.entrySet()) {
        for (; resume < moment.getKey(); resume = run.runAhead(resume + 1)) {
          run.catchUp(resume);
        }
        run.drive(Math.max(moment.getKey(), run.lastInput() + 1), moment.getValue());
        resume = run.runAhead(run.lastInput() + 1);
      }
      run.catchUp(end);
      recording.finish(end);
      stragglers[0] = Math.max(stragglers[0], run.stragglers());
    }
    return log;
  }

  private List<Engine> engines(Random random) {
    return List.of(
        Engine.auto(),
        Engine.timeWarp(new SeededPool(3, random.nextInt(), false, 1))
            .grain(new Grain(1 + random.nextInt(9))),
        Engine.timeWarp(new SeededPool(3, random.nextInt(), false, 0)).partitionTime());
  }

  /** A replay puts such a reset off by a tick. */
  private boolean resetsWithAnEdge(Netlist netlist) {
    InputTiming timing = InputTiming.of(netlist);
    return moments.tailMap(1L).values().stream()
        .anyMatch(
            changes ->
                changes.anySatisfy(change -> timing.clocking().get(change >> 2))
                    && changes.anySatisfy(change -> timing.afterEdges(netlist).get(change >> 2)));
  }

  /** The clocked run is held against a plain simulator elsewhere. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRunsOwnInputsGiveThatRunAgain(boolean delays) throws IOException {
    long slices = 0;
    long wrong = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip =
          RandomChips.of(
              random,
              feature -> delays || feature != RandomChips.Feature.UNKNOWNS,
              seed % 2 == 0 ? 480 : 32);
      Netlist clocked = chip.reader(folder, delays).inputDelay(1 + 2 * random.nextInt(7)).read();
      Netlist netlist = reader(delays).read();
      if (clocked.annotations().cells().clocking().lag()
              != netlist.annotations().cells().clocking().lag()
          || clocked.annotations().cells().clocking().startUp()
              != netlist.annotations().cells().clocking().startUp()) {
        continue;
      }
      long end = (long) chip.period() * chip.vectors().size();
      moments.clear();
      Log expected = new Log(clocked, end);
      expected.of(
          chip.simulation(clocked)
              .onChanges(
                  (time, net, value) -> {
                    int column = netlist.inputNames().indexOf(clocked.netName(net));
                    if (column >= 0) {
                      moments
                          .computeIfAbsent(time, unused -> new IntArrayList())
                          .add(column << 2 | value);
                    }
                  }));
      for (Engine engine : resetsWithAnEdge(netlist) ? List.<Engine>of() : engines(random)) {
        Log log = new Log(netlist, end);
        Map<String, Object> settings =
            log.of(
                    Simulation.of(netlist, Stimulus.replay(dump(netlist, end), ""))
                        .period(chip.period())
                        .init(chip.initValue())
                        .engine(engine))
                .settings();
        assertIterableEquals(expected.sorted(), log.sorted(), "seed " + seed);
        slices += (Long) settings.getOrDefault("slices", 0L);
        wrong += (Long) settings.getOrDefault("mispredictions", 0L);
      }
    }
    assertThat(slices).isGreaterThan(SEEDS).isGreaterThan(3 * wrong);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stragglersLeaveNoTrace(boolean delays) throws IOException {
    long[] stragglers = {0};
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.of(random, feature -> true, 48);
      chip.reader(folder, delays);
      Netlist netlist =
          (delays && seed % 3 == 0 ? reader(true).violationX() : reader(delays)).read();
      moments.clear();
      long end = 0;
      byte[] values = Snapshot.unknown(netlist.inputCount()).values();
      for (int i = 0;
          i < 400;
          i++,
              end +=
                  seed % 2 == 0
                      ? 1 + random.nextInt(60)
                      : List.of(3, 20, 200).get(random.nextInt(3))) {
        IntArrayList changes = moments.computeIfAbsent(end, unused -> new IntArrayList());
        for (int column = 0; column < netlist.inputCount(); column++) {
          boolean reset = netlist.inputNames().get(column).endsWith("n");
          int value =
              random.nextInt(60) == 0
                  ? 2 + random.nextInt(2)
                  : Math.min(1, random.nextInt(reset ? 12 : 2));
          if ((i == 0 || random.nextInt(3) == 0) && value != values[column]) {
            values[column] = (byte) value;
            changes.add(column << 2 | value);
          }
        }
      }
      Log live = speculate(netlist, chip.initValue(), end, stragglers);
      for (Engine engine : engines(random)) {
        Log log = new Log(netlist, end);
        log.of(
            Simulation.of(netlist, Stimulus.replay(dump(netlist, end), ""))
                .period(netlist.defaultPeriod())
                .init(chip.initValue())
                .engine(engine));
        assertIterableEquals(log.sorted(), live.sorted(), "seed " + seed);
      }
    }
    assertThat(stragglers[0]).isGreaterThan(delays ? 100 : 3);
  }
}
