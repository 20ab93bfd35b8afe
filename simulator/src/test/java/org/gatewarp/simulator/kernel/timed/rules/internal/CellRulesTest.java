package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.reference.TickByTickChip;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both loops of the timed kernel, against the plain reference. */
class CellRulesTest {
  @TempDir Path folder;

  /**
   * Eight of these units are the timing wheel's span, and the longest lag that the level loop
   * packs.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 1 << 11, 1 << 13})
  void bothFollowTheRules(int unit) throws IOException {
    long byLevels = 0;
    long all = 0;
    for (int seed = 0; seed < Seeds.of(75); seed++) {
      Random random = new Random(seed);
      Chip chip = RandomChips.looped(random, unit * List.of(24, 60, 120).get(seed % 3), 24, unit);
      int inputDelay = unit * (1 + random.nextInt(chip.period() / unit - 1));
      boolean spoils = seed % 4 == 0;
      NetlistReader reader = chip.reader(folder, true).inputDelay(inputDelay);
      Netlist netlist = (spoils ? reader.violationX() : reader).read();
      TickByTickChip reference = new TickByTickChip(chip, true, inputDelay, spoils);
      for (KernelChoice choice : List.of(KernelChoice.EVENTS, KernelChoice.AUTO)) {
        Trace trace = new Trace();
        Statistics statistics =
            TickByTickChip.listen(chip.simulation(netlist), trace)
                .engine(Engine.sequential(choice))
                .run();
        reference.assertMatches(trace, netlist, "seed " + seed + ", " + choice);
        assertThat(choice == KernelChoice.AUTO || statistics.total(Counter.SWEPT_EVENTS) == 0)
            .isTrue();
        byLevels += statistics.total(Counter.SWEPT_EVENTS);
        all += choice == KernelChoice.AUTO ? statistics.netChanges() : 0;
      }
    }
    assertThat(byLevels).isGreaterThan(all / 3);
  }
}
