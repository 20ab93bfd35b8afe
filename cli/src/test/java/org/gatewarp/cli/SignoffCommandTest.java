package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.gatewarp.simulator.Peers;
import org.gatewarp.simulator.PlantedChip;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
@Timeout(180)
class SignoffCommandTest {
  private static final String CELLS =
      """
      `timescale 1ns/1ps
      `celldefine
      module DFF (output reg Q = 0, input CK, D); always @(posedge CK) Q <= D; endmodule
      module XOR2 (output Y, input A, B); xor (Y, A, B); endmodule
      module BUF (output Y, input A); buf (Y, A); endmodule
      `endcelldefine
      """;

  /** It checks nothing itself, unless it is asked to compare with a sum. */
  private static final String TESTBENCH =
      """
      `timescale 1ns/1ps
      module tb; reg clk = 0, in = 0; wire out; integer seed = 1, sum = 0, wanted;
        chip dut (.clk(clk), .in(in), .out(out));
        always #2 clk = !clk;
        always @(posedge clk) begin in <= $random(seed); sum <= sum * 3 + out; end
        initial begin
          $dumpfile("tb.dump"); $dumpvars;
          #201 $display("sum %0d", sum);
          if ($value$plusargs("sum=%d", wanted) && sum !== wanted) $fatal;
          $finish;
        end
      endmodule
      """;

  private static final String COMPILE = "iverilog -g2012 -s tb cells.v chip.v tb.v && ";

  @TempDir Path folder;

  private Gatewarp.Outcome replay(Object... more) {
    return Gatewarp.call(
        "signoff",
        folder.resolve("chip.v"),
        "--liberty",
        folder.resolve("cells.lib"),
        "--replay",
        folder.resolve("inputs.vcd"),
        "--out",
        folder.resolve("out"),
        List.of(more));
  }

  private List<Object> corner(String name, String file) {
    return List.of("--corner", Path.of(name + "=" + folder.resolve(file)));
  }

  private JsonObject corner(int index) throws IOException {
    return Gatewarp.json(folder.resolve("out/signoff.json"))
        .getAsJsonArray("corners")
        .get(index)
        .getAsJsonObject();
  }

  /** Writes a chip, its SDF as good.sdf, and as slow.sdf with a fault. */
  private PlantedChip plant(PlantedChip.Fault fault, int cycles) throws IOException {
    PlantedChip chip = new PlantedChip(5, fault);
    chip.write(folder, 1, 0);
    Files.move(folder.resolve("chip.sdf"), folder.resolve("slow.sdf"));
    new PlantedChip(5, PlantedChip.Fault.NONE).write(folder, cycles, 1600);
    Files.move(folder.resolve("chip.sdf"), folder.resolve("good.sdf"));
    Files.writeString(folder.resolve("cells.v"), CELLS);
    Files.writeString(folder.resolve("tb.v"), TESTBENCH);
    return chip;
  }

  private Gatewarp.Outcome around(String options, String command) throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    return Gatewarp.callIn(folder, options, "-- sh -c", Path.of(command));
  }

  @Test
  void slacksAreOpenStasOnPathsThatAreUsedAndNeverLess() throws Exception {
    for (int seed = 0; seed < 6; seed++) {
      PlantedChip chip =
          new PlantedChip(seed, seed == 5 ? PlantedChip.Fault.SKEW : PlantedChip.Fault.NONE);
      boolean usesAll = seed > 1;
      chip.write(folder, usesAll ? 300 : 4, 1600);
      Files.writeString(
          folder.resolve("sta.tcl"),
          """
          read_liberty cells.lib
          read_verilog chip.v
          link_design chip
          create_clock -name clk -period 4 clk
          set_propagated_clock clk
          set_input_delay -clock clk 1.6 in
          read_sdf chip.sdf
          report_checks -path_delay min_max -format end -group_count 99 -digits 3
          exit
          """);
      String report = Peers.run(folder, "sta", "-no_splash", "sta.tcl");
      replay(corner("tt", "chip.sdf"));
      assertThat(report).contains("/setup", "/hold");
      for (String check : List.of("setup", "hold")) {
        Map<String, Long> theirs = new HashMap<>();
        Pattern.compile("(?m)^(f\\d+)/D \\S+ +\\S+ +\\S+ +(\\S+)")
            .matcher(report.split("/" + check, 2)[1].split("_delay/", 2)[0])
            .results()
            .forEach(
                row ->
                    theirs.put(row.group(1), Math.round(1000 * Double.parseDouble(row.group(2)))));
        Map<String, Long> ours = new HashMap<>();
        for (JsonElement each : corner(0).getAsJsonArray("slacks")) {
          JsonElement slack = each.getAsJsonObject().get(check + "_ps");
          if (!slack.isJsonNull()) {
            ours.put(each.getAsJsonObject().get("instance").getAsString(), slack.getAsLong());
          }
        }
        assertThat(theirs).as(report).hasSize(chip.size);
        assertThat(ours)
            .allSatisfy(
                (instance, slack) ->
                    assertThat(slack).isGreaterThanOrEqualTo(theirs.get(instance)));
        if (usesAll) {
          assertThat(ours).isEqualTo(theirs);
          assertThat(corner(0).get(check + "_slack_ps").getAsLong())
              .isEqualTo(Collections.min(theirs.values()));
        }
      }
    }
  }

  @Test
  void workersGiveTheSameResultsAlsoWhenOneIsKilled() throws Exception {
    plant(PlantedChip.Fault.SLOW_CELL, 150_000);
    List<Object> corners =
        List.of(corner("a", "good.sdf"), corner("b", "slow.sdf"), corner("c", "good.sdf"));
    assertThat(replay(corners, "--workers 1").status()).isEqualTo(1);
    String alone = Files.readString(folder.resolve("out/signoff.json"));
    replay(corners, "--workers 2 --transport tcp");
    assertThat(folder.resolve("out/signoff.json")).hasContent(alone);

    Set<ProcessHandle> others = ProcessHandle.current().children().collect(Collectors.toSet());
    CompletableFuture<Gatewarp.Outcome> run =
        CompletableFuture.supplyAsync(() -> replay(corners, "--workers 2 --transport tcp"));
    // Each replay that is under way has a draft of its violations.
    while (Stream.of("a", "b")
        .anyMatch(
            name ->
                folder
                        .resolve("out/corners/" + name)
                        .toFile()
                        .list(
                            (parent, file) ->
                                !file.startsWith("replay.")
                                    || file.length() > "replay.violations".length())
                        .length
                    == 0)) {
      assertThat(run).isNotDone();
      Thread.sleep(2);
    }
    ProcessHandle.current()
        .children()
        .filter(child -> !others.contains(child))
        .findFirst()
        .orElseThrow()
        .destroyForcibly();
    assertThat(run.get().err()).contains("the others take over its replays");
    assertThat(Gatewarp.json(folder.resolve("out/signoff.json")).get("corners"))
        .isEqualTo(JsonParser.parseString(alone).getAsJsonObject().get("corners"));
  }

  @Test
  void aFailureHasItsCommandItsWaveformAndItsCaseAndKeepsTheKeysOfVersionOne() throws Exception {
    PlantedChip chip = plant(PlantedChip.Fault.SLOW_WIRE, 60);
    Path waivers = Files.writeString(folder.resolve("waivers"), "width * # none");
    Gatewarp.Outcome outcome =
        replay(corner("tt", "good.sdf"), corner("ss", "slow.sdf"), "--waive", waivers);
    assertThat(outcome.status()).as(outcome.err()).isEqualTo(1);
    assertThat(corner(0).get("first_difference").isJsonNull()).isTrue();
    JsonObject first = corner(1).getAsJsonObject("first_difference");
    assertThat(first.get("instance").getAsString()).isEqualTo("f" + chip.victim);
    List<String> why = ShellWords.split(first.get("why").getAsString());
    assertThat(Gatewarp.call(why.subList(1, why.size())).succeeded().out())
        .contains("x" + chip.victim);
    assertThat(Peers.run(folder, "fst2vcd", first.get("waveform").getAsString()))
        .contains(" q" + chip.victim + " ", "#" + (first.get("time_ps").getAsLong() + 1));
    assertThat(folder.resolve("out/junit.xml"))
        .content()
        .contains("tests=\"2\" failures=\"1\"", "tt: inputs.vcd", "ss: inputs.vcd");

    Set<String> keys = keysOf(Gatewarp.json(folder.resolve("out/signoff.json")), "");
    try (Reader sample =
        new InputStreamReader(getClass().getResourceAsStream("/signoff/1.json"), UTF_8)) {
      assertThat(keys).containsAll(keysOf(JsonParser.parseReader(sample), ""));
    }
    assertThat(Browser.rendered(folder, folder.resolve("out/report.html"), 4))
        .containsSubsequence("FAILS sign-off", "<table", "f" + chip.victim, "Corner tt");
  }

  private static Set<String> keysOf(JsonElement json, String path) {
    Set<String> keys = new TreeSet<>(Set.of(path));
    if (json.isJsonObject()) {
      json.getAsJsonObject()
          .asMap()
          .forEach((key, value) -> keys.addAll(keysOf(value, path + "/" + key)));
    } else if (json.isJsonArray()) {
      json.getAsJsonArray().forEach(value -> keys.addAll(keysOf(value, path)));
    }
    return keys;
  }

  @Test
  void anSdfThatDoesNotFitFailsItsCornerAndTheOthersSurvive() throws IOException {
    plant(PlantedChip.Fault.NONE, 20);
    String good = Files.readString(folder.resolve("good.sdf"));
    for (String bad :
        List.of(
            good.replaceFirst(".*INSTANCE x1\\).*", ""),
            good.replace(
                "(INSTANCE o)", "(INSTANCE o) ) (CELL (CELLTYPE \"BUF\") (INSTANCE other)"),
            good.substring(0, 300))) {
      Files.writeString(folder.resolve("bad.sdf"), bad);
      Gatewarp.Outcome outcome = replay(corner("tt", "good.sdf"), corner("ss", "bad.sdf"));
      assertThat(outcome.status()).as(outcome.err()).isEqualTo(2);
      assertThat(corner(0).get("passed").getAsBoolean()).isTrue();
      assertThat(corner(1).get("error").getAsString()).contains("bad.sdf");
    }
    replay(corner("tt", "good.sdf")).succeeded();
    assertThat(replay(corner("tt", "missing.sdf")).status()).isEqualTo(2);
    assertThat(corner(0).get("passed").getAsBoolean()).isFalse();
  }

  @Test
  void waiversApplyToRunsAndToCornersWhoseViolationsHaveOneCause() throws IOException {
    PlantedChip chip = plant(PlantedChip.Fault.NONE, 60);
    int slowest =
        IntStream.range(0, chip.size)
            .filter(i -> chip.others[i] < 0)
            .map(i -> chip.gates[i] + chip.wires[i] - chip.clocks[i])
            .max()
            .orElseThrow();
    int late = PlantedChip.PERIOD - 1600 - slowest - PlantedChip.SETUP + 1;
    List<Object> options = List.of(corner("tt", "good.sdf"), "--input-delay in=" + late);
    assertThat(replay(options).status()).isEqualTo(1);
    assertThat(corner(0).getAsJsonArray("causes"))
        .singleElement()
        .asString()
        .contains("\"check\":\"setup\",\"input\":\"in\"");
    long violations = corner(0).get("violations").getAsLong();
    Path waivers =
        Files.writeString(folder.resolve("waivers"), "setup f* # slow pad\nhold * # none\n");
    assertThat(replay(options, "--waive", waivers).succeeded().err())
        .contains("waivers:2: this waiver matches no violation")
        .doesNotContain("waivers:1");
    assertThat(corner(0).get("waived").getAsLong()).isEqualTo(violations).isPositive();
    assertThat(
            Gatewarp.call(
                    "run",
                    folder.resolve("chip.v"),
                    "--liberty",
                    folder.resolve("cells.lib"),
                    "--sdf",
                    folder.resolve("good.sdf"),
                    "--replay",
                    folder.resolve("inputs.vcd"),
                    "--input-delay " + late,
                    "--waive",
                    waivers)
                .succeeded()
                .err())
        .contains(violations + " timing violations are waived", "waivers:2: this waiver");
  }

  @Test
  void aCommandIsRecordedAndPassesOnlyIfItAndItsCornersDo() throws Exception {
    PlantedChip chip = plant(PlantedChip.Fault.SKEW, 1);
    String signoff = "signoff --out out --corner tt=good.sdf ";
    Gatewarp.Outcome early = around(signoff, COMPILE + "vvp -n a.out && vvp -n a.out");
    assertThat(early.status()).as(early.err()).isEqualTo(1);
    assertThat(early.err()).containsOnlyOnce("can beat the clock tree").doesNotContain("race");
    assertThat(corner(0).getAsJsonArray("tests")).hasSize(2);
    around(signoff + "--input-delay 1ns", "vvp -n a.out").succeeded();

    String sum = early.out().replaceFirst("(?s).*?sum (\\S+).*", "$1");
    Gatewarp.Outcome closed =
        around(
            signoff + "--corner ss=slow.sdf --input-delay 1.6ns --closed-loop",
            "vvp -n a.out +sum=" + sum);
    assertThat(corner(0).get("passed").getAsBoolean()).as(closed.err()).isTrue();
    assertThat(corner(1).get("error").getAsString()).isEqualTo("the command failed");
    assertThat(corner(1).getAsJsonObject("first_difference").get("instance").getAsString())
        .isEqualTo("f" + chip.victim);

    assertThat(around(signoff, "vvp -n a.out; false"))
        .matches(failed -> failed.status() == 1 && failed.err().contains("the command failed"));
    assertThat(around(signoff, COMPILE + "true"))
        .matches(idle -> idle.status() == 2 && idle.err().contains("simulated no netlist"));
    assertThat(folder.resolve("out/junit.xml")).content().contains("errors=\"1\"");
  }

  @Test
  void underWithADelayCuresEarlyInputsAndOneFileHasTheTestbenchToo() throws Exception {
    plant(PlantedChip.Fault.NONE, 1);
    Files.writeString(folder.resolve("plain.sh"), COMPILE + "vvp -n a.out");
    String expected = Peers.run(folder, "sh", "plain.sh").replaceFirst("(?s).*(sum \\S+).*", "$1");
    String with = "with --take chip --sdf good.sdf ";
    Gatewarp.Outcome early = around(with, COMPILE + "vvp -n a.out");
    assertThat(early.out()).doesNotContain(expected);
    String cure = early.err().replaceFirst("(?s).*--input-delay (\\S+) cures.*", "$1");
    for (String format : List.of("", " -fst")) {
      Gatewarp.Outcome cured =
          around(
                  with + "--fst all.fst --vcd all.vcd --input-delay " + cure,
                  "vvp -n a.out" + format)
              .succeeded();
      assertThat(cured.out()).contains(expected);
      assertThat(cured.err()).doesNotContain("warning");
      for (String waves :
          List.of(
              Files.readString(folder.resolve("all.vcd")),
              Peers.run(folder, "fst2vcd", "all.fst"))) {
        String code = waves.replaceFirst("(?s).*wire 32 (\\S+) sum .*", "$1");
        String bits =
            "%32s"
                .formatted(Integer.toBinaryString(Integer.parseInt(expected.substring(4))))
                .replace(' ', '0');
        assertThat(waves)
            .containsSubsequence(
                "module tb", " sum ", "module dut", " q1 ", "b" + bits + " " + code)
            .doesNotContain("gatewarp$");
      }
    }
  }

  @Test
  void dataThatIsSetWithItsClockGetsOneWarningOfARace() throws Exception {
    plant(PlantedChip.Fault.NONE, 1);
    Files.writeString(folder.resolve("tb.v"), TESTBENCH.replace("in <= ", "in = "));
    assertThat(around("with --take chip", COMPILE + "vvp -n a.out").succeeded().err())
        .containsOnlyOnce("hangs on a race");
    assertThat(around("with --input-delay 1ns", "vvp -n a.out").succeeded().err())
        .doesNotContain("race");
    Files.writeString(
        folder.resolve("tb.v"),
        TESTBENCH
            .replace("in <= $random(seed);", "")
            .replace(
                "always #2 clk = !clk;", "always #2 begin in = $random(seed); #0 clk = !clk; end"));
    String signoff = "signoff --out out --corner tt=good.sdf ";
    assertThat(around(signoff, COMPILE + "vvp -n a.out"))
        .matches(
            racing -> racing.status() == 1 && racing.err().contains("An input races the clock"));
    around(signoff + "--input-delay 1ns", "vvp -n a.out").succeeded();
  }
}
