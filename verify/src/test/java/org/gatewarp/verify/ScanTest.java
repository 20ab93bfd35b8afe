package org.gatewarp.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.stil.internal.StilFile;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.verify.scan.internal.Tester;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Scan patterns and faults on pins, against the plain model of a {@link ScanChip} and against runs
 * with the fault wired in.
 */
class ScanTest {
  @TempDir Path folder;

  private Netlist read(String verilog, boolean timedInputs) throws IOException {
    NetlistReader reader =
        new NetlistReader(List.of(Files.writeString(folder.resolve("chip.v"), verilog)))
            .liberty(Files.writeString(folder.resolve("cells.lib"), ScanChip.LIBRARY));
    return (timedInputs ? reader.timedInputs() : reader).read();
  }

  private StilFile patterns(ScanChip chip) throws IOException {
    return new StilFile(Files.writeString(folder.resolve("chip.stil"), chip.stil()), warning -> {});
  }

  private static List<String> differences(Netlist netlist, StilFile patterns) {
    List<String> lines = new ArrayList<>();
    Simulation.of(netlist, patterns)
        .engine(Engine.sequential())
        .onChanges(new Tester(netlist, patterns.waves(netlist), lines::add))
        .run();
    return lines;
  }

  private static String place(Fault fault, Netlist netlist) {
    return fault.describe(netlist).split(" ", -1)[0];
  }

  @Test
  void eachVerdictIsThatOfARunWithTheFaultWiredIn() throws IOException {
    for (int seed = 1; seed <= Seeds.of(4); seed++) {
      ScanChip chip = new ScanChip(seed, false);
      Netlist netlist = read(chip.verilog("", 0), true);
      StilFile patterns = patterns(chip);
      assertThat(differences(netlist, patterns)).as("seed %d", seed).isEmpty();
      List<Fault> faults = FaultLists.uncollapsed(netlist);
      List<Campaign.Detection> found =
          new Campaign(netlist, patterns, 100_000, Logic.ZERO).grade(faults, 2);
      for (int i = 0; i < faults.size(); i++) {
        List<String> lines =
            differences(
                read(
                    chip.verilog(place(faults.get(i), netlist), faults.get(i).one() ? 1 : 0), true),
                patterns);
        assertThat(found.get(i).detected())
            .as("seed %d, %s", seed, faults.get(i).describe(netlist))
            .isEqualTo(lines.stream().anyMatch(line -> !line.endsWith("x")));
      }
    }
  }

  @Test
  void stuckAndSlowLinesAreFirstDetectedWhereThePlainModelSays() throws IOException {
    int[] verdicts = new int[4];
    for (int seed = 0; seed < Seeds.of(8); seed++) {
      ScanChip chip = new ScanChip(seed, false);
      Netlist netlist = read(chip.verilog("", 0), true);
      List<Fault> faults = FaultLists.uncollapsed(netlist);
      assertThat(faults)
          .hasSize(
              2
                  * (ScanChip.INPUTS.size()
                      + ScanChip.OUTPUTS.size()
                      + chip.parts.stream()
                          .mapToInt(part -> part.pins().size() + (part.hasTwoOutputs() ? 2 : 1))
                          .sum()));
      Campaign campaign = new Campaign(netlist, patterns(chip), 100_000, Logic.ZERO);
      boolean isFullScan = seed % 4 != 3;
      assertThat(campaign.warnings().isEmpty() || !isFullScan).isTrue();
      for (boolean isSlow : List.of(false, true)) {
        List<Campaign.Detection> found =
            isSlow ? campaign.gradeTransitions(faults, 2) : campaign.grade(faults, 2);
        for (int i = 0; i < faults.size(); i += seed % 5 == 0 ? 11 : 1) {
          int cycle =
              chip.detection(place(faults.get(i), netlist), faults.get(i).one() ? 1 : 0, isSlow);
          assertThat(isFullScan ? found.get(i).cycle() : Math.min(0, found.get(i).cycle()))
              .as("seed %d, slow %s, %s", seed, isSlow, faults.get(i).describe(netlist))
              .isEqualTo(isFullScan ? cycle : Math.min(0, cycle));
          verdicts[(isSlow ? 2 : 0) + (cycle < 0 ? 0 : 1)]++;
        }
      }
    }
    assertThat(Arrays.stream(verdicts).min().orElseThrow()).isGreaterThan(100);
  }

  @Test
  void pinsOfCellsOnAnImplicitClockAreGradedAsWholes() throws IOException {
    for (int seed = 0; seed < Seeds.of(8); seed++) {
      ScanChip chip = new ScanChip(seed, true);
      Netlist netlist = read(chip.verilog("", 0), false);
      assertThat(netlist.isExplicit()).isFalse();
      List<Fault> faults = FaultLists.uncollapsed(netlist);
      Path list = Files.writeString(folder.resolve("list"), FaultLists.text(faults, netlist));
      assertThat(FaultLists.read(list, netlist).stream().map(fault -> fault.describe(netlist)))
          .containsExactlyElementsOf(Files.readAllLines(list));
      try (Campaign campaign =
          new Campaign(
              netlist,
              Stimulus.of(chip.cycles.stream().map(cycle -> cycle.inputs().substring(1)).toList()),
              100,
              Logic.ZERO)) {
        List<Campaign.Detection> found = campaign.grade(faults, 2);
        for (int i = 0; i < faults.size(); i++) {
          assertThat(found.get(i).cycle())
              .as("seed %d, %s", seed, faults.get(i).describe(netlist))
              .isEqualTo(
                  chip.detection(
                      place(faults.get(i), netlist), faults.get(i).one() ? 1 : 0, false));
        }
        // Collapsing drops only faults that another stands for.
        assertThat(new HashSet<>(campaign.grade(FaultLists.collapsed(netlist), 2)))
            .isEqualTo(new HashSet<>(found));
        assertThat(FaultLists.collapsed(netlist).size()).isLessThan(faults.size() * 9 / 10);
      }
    }
  }

  @Test
  void inoutsAreGradedOnSettledValuesAsByTimedRuns() throws IOException {
    Netlist netlist =
        read(
            """
            module chip (input clk, on, a, inout pad, output q);
              AO g (.A(a), .B(q), .C(a), .Y(d));
              bufif1 (pad, d, on);
              PLAIN f (.A(clk), .B(pad), .C(1'b0), .D(a), .Y(q));
            endmodule
            """,
            true);
    StilFile patterns =
        new StilFile(
            Files.writeString(
                folder.resolve("pad.stil"),
                """
                STIL 1.0;
                Signals { clk In; on In; a In; pad InOut { WFCMap { ZH->H; } } q Out; }
                Timing { WaveformTable t { Period '100ns'; Waveforms { 'clk + on + a + pad' { 01Z { '0ns' D/U/Z; } }
                  clk { P { '0ns' D; '45ns' U; '55ns' D; } } 'pad + q' { LHXT { '0ns' Z; '40ns' L/H/X/T; } } } } }
                Pattern p { W t; V { clk = P; on = 1; a = 1; pad = Z; pad = \\j H; q = X; } V { on = 0; pad = 0; q = H; }
                  V { clk = 0; pad = T; q = L; } V { clk = P; pad = 1; } V { on = 1; a = 0; pad = L; q = H; } V { q = L; } }
                """),
            warning -> {});
    assertThat(differences(netlist, patterns)).isEmpty();
    Campaign campaign = new Campaign(netlist, patterns, 100_000, Logic.ZERO);
    assertThat(campaign.whyTimed()).isEmpty();
    List<Fault> faults = FaultLists.uncollapsed(netlist);
    assertThat(faults.stream().map(fault -> fault.describe(netlist)))
        .doesNotHaveDuplicates()
        .contains("pad /0", "q /1");
    TimedGrading timed =
        new TimedGrading(
            netlist, List.of(), patterns.waves(netlist).program(), 100_000, Logic.ZERO, false);
    assertThat(campaign.grade(faults, 1))
        .isEqualTo(faults.stream().map(timed::grade).toList())
        .anyMatch(Campaign.Detection::detected);
  }

  @Test
  void aReplayIsGradedAndUpsetAsByFullyTimedRuns() throws IOException {
    Set<Campaign.Effect> effects = new HashSet<>();
    for (int seed = 1; seed <= Seeds.of(4); seed++) {
      ScanChip chip = new ScanChip(seed, false);
      Netlist netlist = read(chip.verilog("", 0), true);
      Path dump = folder.resolve("chip.vcd");
      try (OutputStream out = Files.newOutputStream(dump)) {
        Simulation.of(netlist, patterns(chip))
            .onChanges(new VcdWriter(netlist, out, "", VcdWriter.Selection.ALL, true))
            .run();
      }
      Stimulus replay = Stimulus.replay(dump, "");
      Campaign campaign = new Campaign(netlist, replay, 100_000, Logic.ZERO);
      assertThat(campaign.isTimed()).isFalse();
      TimedGrading timed =
          new TimedGrading(
              netlist,
              List.of(),
              TestProgram.of((TimedStimulus) replay, netlist),
              100_000,
              Logic.ZERO,
              false);
      List<Fault> faults = FaultLists.collapsed(netlist);
      List<Campaign.Detection> graded = campaign.grade(faults, 2);
      for (int i = 0; i < faults.size(); i++) {
        assertThat(graded.get(i))
            .as("seed %d, %s", seed, faults.get(i).describe(netlist))
            .isEqualTo(timed.grade(faults.get(i)));
      }

      List<Campaign.Upset> upsets = campaign.randomUpsets(20, seed);
      List<Campaign.Aftermath> found = campaign.classify(upsets, 2);
      List<Scenario> scenarios =
          upsets.stream()
              .map(
                  upset ->
                      new Scenario(
                          "s",
                          List.of(
                              new Scenario.Step(
                                  upset.cycle(), Intervention.Action.FLIP, upset.flipFlop())),
                          new TreeMap<>()))
              .toList();
      assertThat(found)
          .isEqualTo(
              upsets.stream().flatMap(upset -> timed.classify(List.of(upset)).stream()).toList());
      List<WhatIf.Fate> fates =
          new WhatIf(netlist, scenarios, 100_000, Logic.ZERO).run(replay).fates();
      for (int i = 0; i < found.size(); i++) {
        // A scenario also differs by an x, which detects nothing.
        assertThat(
                !found.get(i).detection().detected()
                    || (fates.get(i).firstDifference() >= 0
                        && fates.get(i).firstDifference() <= found.get(i).detection().cycle()))
            .isTrue();
        effects.add(found.get(i).effect());
      }
    }
    assertThat(effects).contains(Campaign.Effect.MASKED, Campaign.Effect.FAILING);
  }
}
