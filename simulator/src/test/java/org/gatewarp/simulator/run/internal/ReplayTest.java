package org.gatewarp.simulator.run.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that change at any time, replayed on every timed engine. */
class ReplayTest extends TimedInputsTest {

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
}
