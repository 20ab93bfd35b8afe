package org.gatewarp.simulator.kernel.timed.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.run.internal.TimedInputsTest;
import org.junit.jupiter.api.Test;

/** Runs that time only what can be observed, against runs that time everything. */
class SkippingTest extends TimedInputsTest {
  private static final Engine OBSERVED = LogicRun::observed;

  private int runs;
  private int skipped;
  private int violated;

  /** What a run has let anyone see. */
  private List<String> results(
      Simulation run, Engine engine, IntPredicate watched, long from, long to) {
    Trace trace = new Trace();
    List<Violation> violations = new ArrayList<>();
    if (watched != null) {
      run.onChanges(
          new ChangeListener() {
            @Override
            public Watch watch() {
              return new Watch(watched, from, to);
            }

            @Override
            public void change(long time, int net, byte value) {
              trace.changes().add(time + " " + net + " " + value);
            }
          });
    }
    Statistics statistics =
        trace.listenToOutputs(run.engine(engine).onViolation(violations::add)).run();
    skipped += statistics.netChanges() < 0 ? 1 : 0;
    violated += statistics.netChanges() < 0 && !violations.isEmpty() ? 1 : 0;
    return Stream.of(trace.changes(), violations, trace.outputs())
        .flatMap(List::stream)
        .map(Object::toString)
        .toList();
  }

  private void compare(
      Supplier<Simulation> run, IntPredicate watched, long from, long to, String what) {
    runs++;
    assertIterableEquals(
        results(run.get(), Engine.sequential(), watched, from, to),
        results(run.get(), OBSERVED, watched, from, to),
        what);
  }

  private static IntPredicate someNets(Netlist netlist, Random random) {
    BitSet nets = new BitSet();
    random.ints(random.nextInt(4), 0, netlist.circuit().netCount()).forEach(nets::set);
    return nets.isEmpty() ? null : nets::get;
  }

  @Test
  void vectorsGiveTheSameAtAnyPeriod() throws IOException {
    for (int seed = 0; seed < Seeds.of(2400); seed++) {
      Random random = new Random(seed);
      Chip chip =
          RandomChips.mostlyPlain(random, 4 * (6 + random.nextInt(seed % 2 == 0 ? 20 : 80)), 200);
      boolean delays = seed % 5 != 0;
      NetlistReader reader = chip.reader(folder, delays);
      reader =
          chip.period() < 200 || random.nextBoolean()
              ? reader.inputDelay(random.nextInt(chip.period()))
              : reader;
      Netlist netlist = (delays && seed % 3 == 0 ? reader.violationX() : reader).read();
      if (netlist.isExplicit()) {
        boolean windowed = seed % 7 == 0;
        compare(
            () -> chip.simulation(netlist),
            windowed ? net -> true : someNets(netlist, random),
            windowed ? 60L * chip.period() : 0,
            windowed ? 90L * chip.period() : Long.MAX_VALUE,
            "seed " + seed);
      }
    }
    assertThat(skipped).isGreaterThan(runs / 2);
    assertThat(violated).isGreaterThan(runs / 40);
  }

  @Test
  void replaysGiveTheSameWheneverInputsCome() throws IOException {
    for (int seed = 0; seed < Seeds.of(800); seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.mostlyPlain(random, 48, 16);
      chip.reader(folder, true);
      NetlistReader reader = reader(seed % 5 != 0);
      Netlist netlist = (seed % 15 == 3 || seed % 15 == 6 ? reader.violationX() : reader).read();
      Path dump = dump(netlist, clockAndInputs(netlist, random, 200));
      compare(
          () -> Simulation.of(netlist, Stimulus.replay(dump, "")).init(chip.initValue()),
          someNets(netlist, random),
          0,
          Long.MAX_VALUE,
          "seed " + seed);
    }
    assertThat(skipped).isGreaterThan(runs / 2);
    assertThat(violated).isGreaterThan(runs / 20);
  }

  @Test
  void aCheckpointOfEitherWayGoesOnInTheOther() throws IOException {
    for (int seed = 0; seed < Seeds.of(80); seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.mostlyPlain(random, 4 * (10 + random.nextInt(60)), 600);
      Netlist netlist = chip.reader(folder, true).inputDelay(random.nextInt(chip.period())).read();
      List<Engine> engines =
          seed % 2 == 0
              ? List.of(OBSERVED, Engine.sequential())
              : List.of(Engine.sequential(), OBSERVED);
      Path saved = folder.resolve("saved" + seed);
      Simulation first =
          chip.simulation(netlist).engine(engines.get(0)).checkpoint(saved, Duration.ofHours(1));
      assertThat(first.onOutputs((cycle, values) -> first.stop()).run().cycles()).isLessThan(600);
      assertIterableEquals(
          results(chip.simulation(netlist), Engine.sequential(), null, 0, 0),
          results(chip.simulation(netlist).resume(saved), engines.get(1), null, 0, 0),
          "seed " + seed);
    }
    assertThat(skipped).isGreaterThan(Seeds.of(80) / 2);
  }
}
