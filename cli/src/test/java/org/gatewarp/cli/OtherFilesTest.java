package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Dumps, packed files and starting states. The peers are Icarus, GTKWave's converter and the
 * packers themselves.
 */
class OtherFilesTest {
  private static final String BENCH =
      """
      `timescale 1ns/1ps
      module tb; reg clk = 0; reg [39:0] d = 0; wire [39:0] q; real other = 0.5; top dut (clk, d, q);
        initial begin $dumpfile(`DUMP); $dumpvars;
          repeat (3000) begin #5 clk = 1; #5 clk = 0; d = $random % 9 ? {$random, 8'h0} : 40'bx; other = other + 1;
            if ($time == 9000) $dumpflush; end end
      endmodule
      """;

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Path dump(String name, String flag) throws Exception {
    file(
        "top.v",
        "module top (input clk, input [39:0] d, output reg [39:0] q); always @(posedge clk) q <= d;"
            + " endmodule");
    file("tb.v", BENCH);
    Peers.run(folder, "iverilog", "-DDUMP=\"" + name + "\"", "tb.v", "top.v");
    Peers.run(folder, "vvp", "a.out", flag);
    return folder.resolve(name);
  }

  private Gatewarp.Outcome replay(Path dump) {
    return Gatewarp.call(
        "run",
        folder.resolve("top.v"),
        "--engine sequential --init x --replay",
        dump,
        "--expect",
        dump);
  }

  @Test
  void anFstInAnyPackingReadsAsItsVcdDoes() throws Exception {
    String expected = replay(dump("w.vcd", "-vcd")).succeeded().out();
    assertThat(expected).hasLineCount(3001);
    for (String flag : List.of("-fst", "-fst-speed", "-fst-space")) {
      assertThat(replay(dump("w.fst", flag)).succeeded().out()).as(flag).isEqualTo(expected);
    }
    Peers.run(folder, "vcd2fst", "--fourpack", "w.vcd", "w.fst");
    assertThat(replay(folder.resolve("w.fst")).succeeded().out()).isEqualTo(expected);
  }

  @Test
  @Timeout(120)
  void aDamagedFstIsReadOrRefused() throws Exception {
    Path dump = folder.resolve("w.fst");
    Gatewarp.call("run", Gatewarp.COUNTER, "--random 200 --fst", dump).succeeded();
    byte[] whole = Files.readAllBytes(dump);
    int refused = 0;
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      byte[] damaged =
          Arrays.copyOf(
              whole, seed % 5 == 0 ? 10 + random.nextInt(whole.length - 10) : whole.length);
      damaged[damaged.length - 1 - random.nextInt(Math.max(1, damaged.length - 330))] ^=
          (byte) (1 + random.nextInt(255));
      Gatewarp.Outcome outcome =
          Gatewarp.call(
              "run", Gatewarp.COUNTER, "--engine sequential --vectors", Files.write(dump, damaged));
      assertThat(outcome.status()).as("seed %d: %s", seed, outcome.err()).isIn(0, 2);
      refused += outcome.status() / 2;
    }
    assertThat(refused).isGreaterThan(50);
  }

  @ParameterizedTest
  @CsvSource({"gz,gzip", "xz,xz", "bz2,bzip2", "zst,zstd"})
  void resultsArePackedByTheirNamesAndInputsUnpacked(String suffix, String packer)
      throws Exception {
    Path packed = folder.resolve("counter.v." + suffix);
    Gatewarp.call("convert", Gatewarp.COUNTER, "--out", packed).succeeded();
    file("plain.v", Peers.run(folder, packer, "-dc", packed.toString()));
    Peers.run(folder, packer, "plain.v");
    assertThat(
            Gatewarp.call("run", folder.resolve("plain.v." + suffix), "--vectors", Gatewarp.VECTORS)
                .succeeded()
                .out())
        .isEqualTo(Gatewarp.call("run", Gatewarp.COUNTER, "--vectors", Gatewarp.VECTORS).out());
  }

  @Test
  void aBinaryFileIsNamedAndNotPrinted() throws IOException {
    byte[] noise = new byte[4000];
    new Random(1).nextBytes(noise);
    assertThat(Gatewarp.call("info", Files.write(folder.resolve("a.v"), noise)).err())
        .contains("a.v:1:1: this is a binary file")
        .matches("\\p{ASCII}*");
    assertThat(Gatewarp.call("info", file("b.v", "PK\003\004rest")).err()).contains("zip archive");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRunFromADumpGivesTheRestOfTheRunThatWroteIt(boolean cells) throws IOException {
    Path crc = folder.resolve("m.v");
    Gatewarp.call("generate crc --lanes 2 --out", crc).succeeded();
    List<Object> design = cells ? Gatewarp.DIVIDER : List.of(crc);
    Path dump = folder.resolve("w.fst");
    List<String> whole =
        Gatewarp.call(
                "run",
                design,
                "--period 5ns --random 60 --weight",
                cells ? "reset_n=1,enable=0.8" : Netlist.read(crc).inputNames().get(0) + "=0.5",
                "--fst",
                dump)
            .succeeded()
            .out()
            .lines()
            .toList();
    for (int cycle = 21; cycle < 25; cycle++) {
      for (String how : List.of("--period 5ns --vectors", "--replay")) {
        assertThat(
                Gatewarp.call(
                        "run",
                        design,
                        how,
                        dump,
                        "--expect",
                        dump,
                        "--init",
                        Path.of(dump + "@" + (5000 * cycle + cycle % 2 * 2000)))
                    .succeeded()
                    .out()
                    .lines())
            .as(how + cycle)
            .containsExactlyElementsOf(whole.subList(cycle, whole.size()));
      }
    }
  }

  @Test
  void aRandomStartFollowsItsSeedOnEveryEngine() throws IOException {
    Path design =
        file(
            "t.v",
            "module t (input clk, d, output reg [63:0] q, output reg one = 1); always @(posedge"
                + " clk) q <= {64{d}}; always @(posedge clk) one <= d; endmodule");
    BiFunction<Integer, String, String> first =
        (seed, engine) ->
            Gatewarp.call("run", design, "--init random --random 1 --seed " + seed, engine)
                .succeeded()
                .out();
    assertThat(first.apply(1, "--engine cycle"))
        .matches("(?=.*01)(?=.*10)[01]{64}1\n")
        .isEqualTo(first.apply(1, "--workers 2"))
        .isNotEqualTo(first.apply(2, ""));
  }

  @Test
  void aWindowOfActivityHasItsOwnTimesAndTheClock() throws IOException {
    Path design =
        file(
            "t.v",
            "module t (input clk, d, output reg q); always @(posedge clk) q <= d; endmodule");
    Path saif = folder.resolve("w.saif");
    Gatewarp.call(
            "run",
            design,
            "--period 100 --vectors",
            file("v.vec", "0\n1\n1\n0\n1\n0\n"),
            "--activity-from 150 --activity-to 420 --saif",
            saif)
        .succeeded();
    // d falls at 300 and rises at 400, and the clock falls at 150 and changes every 50 from there.
    assertThat(Files.readString(saif))
        .contains(
            "(DURATION 270)",
            "(d (T0 100) (T1 170) (TX 0) (TC 2)",
            "(clk (T0 150) (T1 120) (TX 0) (TC 6)");
  }
}
