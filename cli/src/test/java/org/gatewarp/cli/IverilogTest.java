package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * {@code gatewarp with} and {@code gatewarp iverilog}, with plain Icarus on the same command line
 * as the peer.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class IverilogTest {
  private static final String INVERTER =
      """
      `timescale 1ns/1ps
      module INV (output Y, input A); not (Y, A); specify (A => Y) = (1:2:3); endspecify endmodule
      """;

  private static final String CHIP =
      """
      module chip (input a, e, output y, z); wire n; INV one (.A(a), .Y(y)); INV two (.A(y), .Y(n));
        TRI three (.A(n), .E(e), .Z(z)); endmodule
      `timescale 1ns/1ps
      `celldefine
      module TRI (output Z, input A, E); bufif1 (Z, A, E); specify (A => Z) = 0; endspecify endmodule
      """;

  private static final String BENCH =
      """
      `timescale 1ns/1ps
      module tb; parameter WAIT = 1; reg a = 0; wire y, z; chip dut (a, 1'b1, y, z);
        always @(y or z) if ($time >= WAIT) $strobe("%0t %b %b", $realtime, y, z);
        initial repeat (`TIMES) #WAIT a = !a;
        `ifdef MORE initial `MORE; `endif
      endmodule
      """;

  @TempDir Path folder;

  @BeforeEach
  void write() throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    Files.writeString(Files.createDirectory(folder.resolve("lib")).resolve("INV.v"), INVERTER);
    Files.writeString(folder.resolve("chip.v"), CHIP);
    Files.writeString(folder.resolve("tb.v"), BENCH);
    Files.writeString(folder.resolve("list"), "-y lib\n+define+TIMES=4\nchip.v\n");
  }

  private String run(String command) throws Exception {
    return Peers.run(folder, "sh", "-c", command);
  }

  private Gatewarp.Outcome with(String options, String command) throws Exception {
    return Gatewarp.callIn(folder, "with", options, "-- sh -c", Path.of(command));
  }

  /** Returns what Gatewarp said. */
  private String assertSame(String arguments) throws Exception {
    String command = "iverilog -f list tb.v -Ptb.WAIT=20 " + arguments + " && vvp -n a.out | uniq";
    String expected = run("exec 2>said; " + command);
    Gatewarp.Outcome ours = with("--take chip", command).succeeded();
    assertThat(ours.out()).isEqualTo(expected).matches("(.+\n){4,}");
    return ours.err();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Ttyp", "-gspecify -Tmax -s tb"})
  void optionsMeanWhatTheyDoToIcarus(String arguments) throws Exception {
    assertThat(assertSame(arguments)).contains("took 2 cells of chip; Icarus keeps 1 TRI");
  }

  @Test
  void sdfAnnotateReachesBothTheCellsThatAreTakenAndThoseThatAreLeft() throws Exception {
    Files.writeString(
        folder.resolve("c.sdf"),
        """
        (DELAYFILE (DIVIDER /) (TIMESCALE 1ns)
          (CELL (CELLTYPE "INV") (INSTANCE one) (DELAY (ABSOLUTE (IOPATH A Y (0.3) (0.4)))))
          (CELL (CELLTYPE "INV") (INSTANCE two) (DELAY (ABSOLUTE (IOPATH A Y (0.5)))))
          (CELL (CELLTYPE "TRI") (INSTANCE three) (DELAY (ABSOLUTE (IOPATH A Z (0.7))))))
        """);
    String arguments = "-gspecify -Ttyp '-DMORE=$sdf_annotate(\"c.sdf\",dut)'";
    assertThat(assertSame(arguments)).contains("took 3 cells").doesNotContain("warning");
    Files.writeString(folder.resolve("chip.v"), CHIP.replace("bufif1", "nmos"));
    assertThat(assertSame(arguments))
        .contains("1 cells stay in Icarus", "'nmos' at chip.v:5: three (TRI)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".Y(y)|.Q(y)",
        "INV two|INVERTER two",
        "wire n;|wire n",
        "wire n;|`include \"none\"\n"
      })
  void aCompileErrorIsIcarussOwn(String edit) throws Exception {
    Files.writeString(
        folder.resolve("chip.v"), CHIP.replace(edit.split("\\|")[0], edit.split("\\|")[1]));
    String command = "iverilog -f list tb.v 2>&1; echo $?";
    assertThat(with("--take chip", command).out()).isEqualTo(run(command)).doesNotEndWith("\n0\n");
  }

  @Test
  void aSmallDesignIsLeftWholeAndACommandThatCompilesNothingIsPointedOut() throws Exception {
    assertThat(with("", "iverilog -f list tb.v").succeeded().err()).contains("left all to Icarus");
    assertThat(folder.resolve("a.out.gatewarp")).doesNotExist();
    assertThat(with("", "true").succeeded().err()).contains("neither compiled nor simulated");
    assertThat(with("", "exit 7").status()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"r = 1; c = 1;", "c = 1; r = 1;"})
  void ofTwoInputsAtOneMomentTheOneWithFewerCellsToPassComesFirst(String moment) throws Exception {
    StringBuilder chip =
        new StringBuilder("module race (input c, r, output [15:0] q); wire c0 = c, r0 = r;\n");
    for (int i = 1; i <= 4; i++) {
      chip.append(
          "wire c%1$d, r%1$d; BUF a%1$d (c%1$d, c%2$d); BUF b%1$d (r%1$d, r%2$d);\n"
              .formatted(i, i - 1));
    }
    for (int i = 0; i < 16; i++) {
      chip.append("FLOP f%1$d (q[%1$d], c%2$d, r%3$d);\n".formatted(i, 1 + i / 4, 1 + i % 4));
    }
    Files.writeString(
        folder.resolve("race.v"),
        """
        `timescale 1ns/1ps
        primitive set (q, c, r); output q; reg q; input c, r;
          table ? 0 : ? : 0; r 1 : ? : 1; n ? : ? : -; ? p : ? : -; endtable
        endprimitive
        module BUF (output Y, input A); buf (Y, A); endmodule
        module FLOP (output Q, input C, R); set #1 (Q, C, R); endmodule
        module tb; reg c = 0, r = 0; wire [15:0] q; race dut (c, r, q);
          initial begin #9 %s #9 $display("%%b", q); end endmodule
        %s endmodule
        """
            .formatted(moment, chip));
    String command = "iverilog race.v && vvp -n a.out";
    Gatewarp.Outcome ours = with("--take race", command).succeeded();
    assertThat(ours.err()).contains("took 24 cells");
    assertThat(ours.out()).isEqualTo(run(command)).contains("0", "1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"threads", "tcp"})
  void workersShareADesignAndOneMayBeLost(String transport) throws Exception {
    StringBuilder chip =
        new StringBuilder("module shift (input c, d, output [39:0] q); FLOP f (q[0], c, d);\n");
    for (int i = 1; i < 40; i++) {
      chip.append(
          "wire n%1$d; XOR x%1$d (n%1$d, q[%2$d], d); FLOP f%1$d (q[%1$d], c, n%1$d);\n"
              .formatted(i, i - 1));
    }
    Files.writeString(
        folder.resolve("shift.v"),
        """
        `timescale 1ns/1ps
        primitive keep (q, c, d); output q; reg q; input c, d;
          table r 0 : ? : 0; r 1 : ? : 1; n ? : ? : -; ? * : ? : -; endtable
        endprimitive
        module FLOP (output Q, input C, D); keep (Q, C, D); specify (C => Q) = 2; endspecify endmodule
        module XOR (output Y, input A, B); xor (Y, A, B); specify (A, B *> Y) = 1; endspecify endmodule
        module tb; reg c = 0, d = 0; wire [39:0] q; integer i, key; shift dut (c, d, q);
          initial for (i = 0; i < 600; i = i + 1) begin
            #10 c = 1; #10 c = 0; d = $random; $display("%%0d %%h", i, q);
            if (i == 300) begin $fflush; key = $fgetc(32'h80000000); end
          end endmodule
        %s endmodule
        """
            .formatted(chip));
    Files.writeString(
        folder.resolve("c.sdf"),
        "(DELAYFILE (CELL (CELLTYPE \"FLOP\") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH C Q (2))))))");
    String compile = "iverilog -gspecify shift.v";
    List<String> expected = run(compile + " && vvp -n a.out </dev/null").lines().toList();
    with("--take shift --sdf c.sdf --stats stats --workers 3 --transport " + transport, compile)
        .succeeded();
    Process icarus =
        new ProcessBuilder("vvp", "-n", "a.out")
            .directory(folder.toFile())
            .redirectError(folder.resolve("err").toFile())
            .start();
    try {
      for (String line : expected.subList(0, 301)) {
        assertThat(icarus.inputReader().readLine()).isEqualTo(line);
      }
      icarus.children().findFirst().ifPresent(ProcessHandle::destroyForcibly);
      icarus.getOutputStream().close();
      assertThat(icarus.inputReader().lines()).isEqualTo(expected.subList(301, 600));
      assertThat(icarus.waitFor()).isZero();
      assertThat(folder.resolve("err"))
          .content()
          .matches(transport.equals("tcp") ? "(?s).*lost worker.*" : "");
      assertThat(Gatewarp.json(folder.resolve("stats")).get("workers").getAsInt()).isEqualTo(3);
    } finally {
      icarus.destroyForcibly();
    }
  }

  @Test
  void aMissingCompilerIsNamed() throws Exception {
    assertThat(with("--take chip --no-cache", "CC=none iverilog -f list tb.v").err())
        .contains("needs a C compiler");
  }

  @Test
  void anOverriddenOutputIsNotPassedOverInSilence() throws Exception {
    Files.writeString(
        folder.resolve("c.sdf"),
        "(DELAYFILE (CELL (CELLTYPE \"INV\") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH A Y (0.1))))))");
    Files.writeString(
        folder.resolve("tb.v"), BENCH.replace("wire y, z;", "wire y, z; assign y = 1;"));
    assertThat(with("--take chip --sdf c.sdf", "iverilog -f list tb.v && vvp a.out").err())
        .contains("the testbench overrides y");
  }

  @Test
  void aRingThatRunsByItselfEndsOnASignalWithWholeResults() throws Exception {
    Files.writeString(
        folder.resolve("ring.v"),
        INVERTER
            + """
            module NAND (output Y, input A, B); nand (Y, A, B); specify (A, B *> Y) = 1; endspecify endmodule
            module ring (input run, output y); NAND g (a, run, c); INV h (b, a); INV i (c, b); INV out (y, run); endmodule
            module tb; reg run = 0; ring dut (run, y); initial begin #20 run = 1; #1000 $display("on"); $fflush; end endmodule
            """);
    with("--take ring --saif ring.saif", "iverilog -gspecify -Ttyp ring.v").succeeded();
    Process icarus = new ProcessBuilder("vvp", "-n", "a.out").directory(folder.toFile()).start();
    try {
      assertThat(icarus.inputReader().readLine()).isEqualTo("on");
      run("kill -TERM " + icarus.pid());
      assertThat(icarus.waitFor()).isZero();
      assertThat(Files.readString(folder.resolve("ring.saif"))).containsPattern("\\(TC \\d{3,}\\)");
    } finally {
      icarus.destroyForcibly();
    }
  }
}
