package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.junit.jupiter.api.Test;

/** Each expected kernel is the one that docs/architecture.md names. */
class ChoicesTest extends DesignTest {
  private static String chosen(Netlist netlist, long period, Engine engine) {
    List<String> lines = new ArrayList<>();
    Simulation.of(netlist, Stimulus.random(3, 1))
        .period(period)
        .engine(engine)
        .onChoice(lines::add)
        .run();
    assertThat(lines.subList(0, lines.size() - 1))
        .allMatch(line -> line.matches("\\w+  .* (no|yes): \\w.*"));
    return lines.get(lines.size() - 1).replaceAll("^\\w+ +| +yes: .*", "");
  }

  private static TimeWarp workers() {
    return Engine.timeWarp(new SeededPool(2, 1, false, 0));
  }

  @Test
  void plainClocking() {
    Netlist netlist = Generators.crcArray(1);
    assertThat(chosen(netlist, 1000, Engine.auto())).isEqualTo("cycle");
    assertThat(chosen(netlist, 1000, Engine.sequential())).isEqualTo("whole cycles");
    assertThat(chosen(netlist, 2, Engine.sequential())).isEqualTo("ticks");
    assertThat(chosen(netlist, 1000, workers())).isEqualTo("whole cycles");
    assertThat(chosen(netlist, 1000, workers().scheduling(Scheduling.bpvtw(9))))
        .isEqualTo("gate LPs");
    assertThat(chosen(netlist, 2, workers())).isEqualTo("gate LPs");
    assertThat(chosen(netlist, 2, workers().grain(Grain.WORKER))).isEqualTo("ticks");
  }

  @Test
  void realClockingAndDelays() {
    NetlistReader reader =
        new NetlistReader(List.of(CELLS.resolve("divider.v"))).liberty(CELLS.resolve("tiny.lib"));
    assertThat(chosen(reader.read(), 9000, Engine.sequential())).isEqualTo("event loop");
    Netlist timed = reader.sdf(CELLS.resolve("divider.sdf"), NetlistReader.Corner.TYP).read();
    assertThat(chosen(timed, 9000, Engine.auto())).isEqualTo("level loop");
    assertThat(chosen(timed, 9000, Engine.sequential(KernelChoice.EVENTS))).isEqualTo("event loop");
    assertThat(chosen(timed, 9000, workers().grain(Grain.GATE))).isEqualTo("level loop");
  }
}
