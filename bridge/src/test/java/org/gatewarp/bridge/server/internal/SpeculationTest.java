package org.gatewarp.bridge.server.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Chip;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.RandomChips;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimedInputsTest;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.internal.Recording;
import org.junit.jupiter.api.Test;

/** A run that is fed its inputs as they come, against replays of the same inputs. */
class SpeculationTest extends TimedInputsTest {
  private Log speculate(Netlist netlist, byte init, long end, long[] stragglers) {
    Log log = new Log(netlist, end);
    try (Recording recording =
        new Recording(netlist, netlist.defaultPeriod(), List.of(log), false, log::violated)) {
      Speculation run =
          new Speculation(
              netlist,
              init,
              recording,
              new Pace.Outputs() {
                @Override
                public void changed(long time, int net, int value) {}

                @Override
                public void dropFrom(long time) {}
              });
      long resume = 0;
      for (Map.Entry<Long, IntArrayList> moment : moments.entrySet()) {
        long tick = moment.getKey();
        while (resume < tick) {
          resume = run.step(resume, resume + 1, new IntArrayList(), 0);
        }
        if (tick % 3 == 0 && tick % 5 == 0) {
          // A first word on this tick, which the second takes back.
          run.step(
              tick,
              tick + 1,
              moment.getValue().collectInt(change -> change ^ 1, new IntArrayList()),
              0);
        }
        resume = run.step(tick, tick + 1, moment.getValue(), 0);
      }
      run.catchUp(end);
      recording.finish(end);
      stragglers[0] = Math.max(stragglers[0], run.stragglers());
    }
    return log;
  }

  @Test
  void stragglersLeaveNoTrace() throws IOException {
    long[] stragglers = {0};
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
    assertThat(stragglers[0]).isGreaterThan(100);
  }
}
