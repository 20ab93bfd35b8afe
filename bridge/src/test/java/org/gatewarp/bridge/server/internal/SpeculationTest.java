package org.gatewarp.bridge.server.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.run.internal.TimedInputsTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run that is fed its inputs as they come, against replays of the same inputs. */
class SpeculationTest extends TimedInputsTest {
  private long stragglers;
  private long settledTicks;
  private int shifts;
  private int staffings;
  private int starts;
  private final List<String> warnings = new ArrayList<>();

  private static String saif(Activity activity) throws IOException {
    StringWriter text = new StringWriter();
    activity.writeSaif(text);
    return text.toString();
  }

  /**
   * Every other run has a clock by which all gets ever slower, so that its workers are tried and
   * dismissed.
   */
  private Staffing staffing(SeededPool pool) {
    long[] readings = {0};
    boolean asked = staffings++ % 2 == 0;
    return new Staffing(
        () -> {
          starts += asked ? 0 : 1;
          return pool;
        },
        asked,
        warnings::add,
        () -> ++readings[0] * readings[0] * 400_000);
  }

  private long speculate(
      Netlist netlist,
      byte init,
      long end,
      List<ChangeListener> listeners,
      Log log,
      SeededPool pool) {
    try (Recording recording =
        new Recording(netlist, netlist.defaultPeriod(), listeners, true, log::violated)) {
      Pace run =
          new Speculation(
              netlist,
              init,
              recording,
              new Pace.Outputs() {
                @Override
                public void changed(long time, int net, int value) {}

                @Override
                public void dropFrom(long time) {}
              },
              false,
              pool == null ? null : staffing(pool));
      feed(run, 15);
      run.finish(end);
      stragglers += run.stragglers();
      shifts += run.workers() > 1 ? 1 : 0;
      return recording.finish(end);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stragglersAndLostWorkersLeaveNoTrace(boolean withWorkers) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.of(random, feature -> true, 48);
      chip.reader(folder, true);
      Netlist netlist = (seed % 3 == 0 ? reader(true).violationX() : reader(true)).read();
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
      Log live = new Log(netlist, end);
      Activity counted = new Activity(netlist);
      SeededPool pool =
          withWorkers ? new SeededPool(2 + seed % 3, seed, false, seed % 5 == 0 ? 1 : 0) : null;
      long changes = speculate(netlist, chip.initValue(), end, List.of(live, counted), live, pool);
      Activity heard = new Activity(netlist);
      assertThat(changes)
          .as("seed %d", seed)
          .isEqualTo(oneByOne(netlist, chip.initValue(), end, heard));
      assertThat(saif(counted)).as("seed %d", seed).isEqualTo(saif(heard));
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
    assertThat(stragglers).isGreaterThan(10L * SEEDS);
    assertThat(shifts > SEEDS / 2).isEqualTo(withWorkers);
    assertThat(starts > staffings / 2)
        .as("whether workers were tried again")
        .isEqualTo(withWorkers);
    assertThat(warnings.stream().anyMatch(line -> line.contains("lost"))).isEqualTo(withWorkers);
  }

  /** Counts each change of a run that never goes ahead of its inputs. */
  private long oneByOne(Netlist netlist, byte init, long end, Activity activity) {
    try (Recording recording =
        new Recording(netlist, netlist.defaultPeriod(), List.of(activity), true, violation -> {})) {
      Stepper run = new Stepper(netlist, netlist.defaultPeriod(), init);
      run.listen(recording);
      moments.forEach(
          (tick, changes) -> {
            run.runTo(tick, Long.MAX_VALUE);
            changes.forEach(change -> run.drive(tick, change >> 2, change & 3));
          });
      run.runTo(end, Long.MAX_VALUE);
      return recording.finish(end);
    }
  }

  /** Returns the ports' changes that the host is left with, and the violations. */
  private List<String> seenByHost(Netlist netlist, byte init, long end, boolean skips) {
    Log log = new Log(netlist, end);
    List<long[]> ports = new ArrayList<>();
    try (Recording recording =
        new Recording(netlist, netlist.defaultPeriod(), List.of(), false, log::violated)) {
      Speculation run =
          new Speculation(
              netlist,
              init,
              recording,
              new Pace.Outputs() {
                @Override
                public void changed(long time, int net, int value) {
                  ports.add(new long[] {time, net, value});
                }

                @Override
                public void dropFrom(long time) {
                  ports.removeIf(change -> change[0] >= time);
                }
              },
              skips,
              null);
      feed(run, 15);
      run.finish(end);
      recording.finish(end);
      settledTicks += run.timedShare(end).settledTicks();
      stragglers += skips ? run.stragglers() : 0;
    }
    ports.forEach(change -> log.change(change[0], (int) change[1], (byte) change[2]));
    return log.sorted();
  }

  @Test
  void portsChangeAtTheSameTimesWhenTimingIsSkipped() throws IOException {
    long ticks = 0;
    for (int seed = 0; seed < Seeds.of(600); seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.mostlyPlain(random, 48, 16);
      chip.reader(folder, true);
      Netlist netlist = (seed % 3 == 0 ? reader(true).violationX() : reader(true)).read();
      long end = clockAndInputs(netlist, random, 200);
      ticks += end;
      assertIterableEquals(
          seenByHost(netlist, chip.initValue(), end, false),
          seenByHost(netlist, chip.initValue(), end, true),
          "seed " + seed);
    }
    assertThat(settledTicks).isGreaterThan(ticks / 10);
    assertThat(stragglers).isGreaterThan(1000);
  }

  /** Gives a run the moments as a host would, and some of them twice. */
  private void feed(Pace run, int twiceEvery) {
    long resume = 0;
    for (Map.Entry<Long, IntArrayList> moment : moments.entrySet()) {
      long tick = moment.getKey();
      while (resume < tick) {
        resume = run.step(resume, resume + 1, new IntArrayList(), 0);
      }
      if (tick % twiceEvery == 0) {
        // A first word on this tick, which the second takes back.
        run.step(
            tick,
            tick + 1,
            moment.getValue().collectInt(change -> change ^ 1, new IntArrayList()),
            0);
      }
      resume = run.step(tick, tick + 1, moment.getValue(), 0);
    }
  }
}
