package org.gatewarp.simulator.run.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.designs.DesignTest;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.version.Intervention;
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
    lines.removeIf(line -> line.startsWith("timing"));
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
  void theLevelLoopRunsIfAndOnlyIfItIsNamed() {
    NetlistReader reader =
        new NetlistReader(List.of(CELLS.resolve("divider.v"))).liberty(CELLS.resolve("tiny.lib"));
    Netlist untimed = reader.read();
    Netlist timed = reader.sdf(CELLS.resolve("divider.sdf"), NetlistReader.Corner.TYP).read();
    List<Intervention> force =
        List.of(new Intervention(0, 5, Intervention.Action.FORCE_1, timed.output(0)));
    List<Boolean> ran = new ArrayList<>();
    for (KernelChoice choice : KernelChoice.values()) {
      for (Engine engine : List.of(Engine.sequential(choice), workers().kernel(choice))) {
        for (Simulation run : List.of(run(untimed), run(timed), run(timed).intervene(force))) {
          List<String> lines = new ArrayList<>();
          ran.add(run.engine(engine).onChoice(lines::add).run().total(Counter.SWEPT_EVENTS) > 0);
          assertThat(lines.stream().anyMatch(line -> line.matches(".*level loop +yes.*")))
              .as("%s", lines)
              .isEqualTo(ran.get(ran.size() - 1));
        }
      }
    }
    assertThat(ran).contains(true, false);
  }

  private static Simulation run(Netlist netlist) {
    return Simulation.of(netlist, Stimulus.random(300, 1)).period(9000);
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
