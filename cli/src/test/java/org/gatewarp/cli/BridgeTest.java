package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Testbenches in Icarus, which is also the peer: it runs each of them once with the design itself.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class BridgeTest {
  private static final String DESIGN =
"""
module top(input clk, rn, we, oe, input [1:0] a, inout [39:0] io, inout sda, output [1:0] q, output reg t, output open);
  wire c1, c2, c3;
  reg [1:0] held;
  buf (c1, clk), (c2, c1), (c3, c2);
  always @(posedge clk or negedge rn) if (!rn) held <= 0; else held <= a;
  always @(posedge clk or negedge rn) if (!rn) t <= 0; else t <= t ^ io[35] ^ sda;
  assign io = oe ? {20{held}} : 40'bz;
  assign sda = held[0] ? 1'b0 : 1'bz;
  pullup (sda);
  ram #(.NAME("a b"), .W(2)) m(.phi(c3), .we(we), .a(held), .d(a), .q(q));
endmodule
""";
  private static final String MEMORY =
"""
module ram(phi, we, a, d, q);
  parameter W = 1, NAME = "";
  input phi, we; input [1:0] a; input [W-1:0] d; output reg [W-1:0] q;
  reg [W-1:0] words [0:3];
  function [W-1:0] same; input [W-1:0] v; same = v; endfunction
  initial $display(NAME);
  always @(posedge phi) if (we) words[a] <= same(d); else q <= #1 words[a];
endmodule
""";
  private static final String BENCH =
"""
module tb;
  reg clk = 0, rn = 0, we = 0, oe = 0, low = 0; reg [1:0] a = 0; reg [39:0] drive = 0;
  wire [39:0] io = oe ? 40'bz : drive; wire sda = low ? 1'b0 : 1'bz; wire [1:0] q; wire t, open;
  top dut(clk, rn, we, oe, a, io, sda, q, t, open);
  always #10 clk = !clk;
  always @(negedge clk) {oe, low, drive} <= {$random, $random};
  always @(posedge clk) begin $display("%b %h %b %b %b", q, io, sda, t, open); {we, a} <= $random; end
  initial begin
    if ($test$plusargs("dump")) begin $dumpfile("tb.vcd"); $dumpvars; end
    #25 rn = 1; #1000 rn = 0; #2 rn = 1; #1000 rn = 0; @(posedge clk) rn <= 1; #997 if (!$test$plusargs("forever")) $finish;
  end
endmodule
""";

  @TempDir Path folder;
  private final List<ProcessHandle> started = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    started.forEach(ProcessHandle::destroyForcibly);
  }

  private String run(String command) throws Exception {
    return Peers.run(folder, "sh", "-c", command);
  }

  private void prepare(String timescale, Object... options) throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    Files.writeString(folder.resolve("top.v"), DESIGN);
    Files.writeString(folder.resolve("ram.v"), MEMORY);
    Files.writeString(folder.resolve("tb.v"), timescale + "\n" + BENCH);
    Gatewarp.call(
            Stream.concat(
                    Stream.of(
                        "bridge",
                        folder.resolve("top.v"),
                        "--library",
                        folder.resolve("ram.v"),
                        "--out",
                        folder.resolve("a \"b\"")),
                    Stream.of(options))
                .toArray())
        .succeeded();
    Files.copy(folder.resolve("a \"b\"/top.v"), folder.resolve("bridge.v"));
    run(
        "iverilog -o own tb.v top.v ram.v && iverilog -o sim tb.v bridge.v ram.v && cp"
            + " a*/gatewarp.vpi .");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "`timescale 1ns/1ns", "`timescale 1ns/1ps", "`timescale 1ns/1fs"})
  void aTestbenchPrintsWhatItDoesWithTheDesignItself(String timescale) throws Exception {
    prepare(timescale);
    assertThat(run("vvp -M . -m gatewarp sim 2>said"))
        .isEqualTo(run("vvp own"))
        .hasLineCount(152)
        .contains("a b", " z\n");
  }

  @Test
  void aDumpDrivesTheBlackBoxToo() throws Exception {
    prepare("`timescale 1ns/1ps");
    run("vvp own +dump");
    Path dump = folder.resolve("tb.vcd");
    for (String engine :
        List.of("--engine sequential", "--workers 2 --transport tcp", "--partition time")) {
      assertThat(
              Gatewarp.call(
                      "run",
                      folder.resolve("top.v"),
                      "--library",
                      folder.resolve("ram.v"),
                      "--init x --replay",
                      dump,
                      "--expect",
                      dump,
                      engine)
                  .succeeded()
                  .out())
          .hasLineCount(152);
    }
  }

  @Test
  void outputsComeAtTheirTrueTimesAndViolationsFailTheRun() throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    Gatewarp.call("bridge", Gatewarp.DIVIDER, "--out", folder).succeeded();
    Peers.run(
        folder, "iverilog", "-o", "sim", Gatewarp.example("bridge/tb.v").toString(), "divider.v");
    // By the SDF, the gate takes 0.10 ns, and Q 0.20 to rise and 0.25 to fall.
    assertThat(run("vvp -M . -m gatewarp sim"))
        .contains("7.300 ns: count is 1\n17.300 ns: count is 3\n17.350 ns: count is 2\n");
    assertThat(run("vvp -M . -m gatewarp sim +half=0.12; echo status $?"))
        .contains("timing violation: 2.460ns, low: setup", "status 1");
  }

  @ParameterizedTest
  @CsvSource({"INT,0,true", "TERM,0,true", "KILL,137,false"})
  void aSignalActsAsOnPlainVvpAndResultsAreWholeOrAbsent(String signal, int status, boolean whole)
      throws Exception {
    Path waves = folder.resolve("waves.vcd");
    prepare("`timescale 1ns/1ps", "--vcd", waves);
    Process icarus =
        new ProcessBuilder("vvp", "-n", "-M", ".", "-m", "gatewarp", "sim", "+forever")
            .directory(folder.toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .start();
    started.add(icarus.toHandle());
    while (Files.size(folder.resolve("out")) < 10_000) {
      assertThat(icarus.isAlive()).isTrue();
      Thread.sleep(10);
    }
    run("kill -" + signal + " " + icarus.pid());
    assertThat(icarus.waitFor()).isEqualTo(status);
    assertThat(Files.exists(waves) && Files.readString(waves).matches("(?s).*\n#\\d{7,}\n"))
        .isEqualTo(whole);
  }
}
