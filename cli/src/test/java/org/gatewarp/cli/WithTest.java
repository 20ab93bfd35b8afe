package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What {@code gatewarp with} promises of all the simulations that its command runs. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class WithTest {
  private static final String SOURCES =
      """
      `timescale 1ns/1ps
      `celldefine
      module FLOP (output reg Q, input C, D); always @(posedge C) Q <= D; endmodule
      module INV (output Y, input A); not (Y, A); endmodule
      `endcelldefine
      `ifndef LOOK
      `define LOOK dut.u.f.D
      `endif
      module part (input c, d, output q); wire [1:0] n; INV g (n[0], d); FLOP f (q, c, n[0]); endmodule
      module chip (input c, d, output q); part u (c, d, q); INV spare (m, d); endmodule
      module tb; reg c = 0, d = 0; integer edges = 0; chip dut (c, d, q);
        initial begin
          if ($value$plusargs("edges=%d", edges)) ;
          repeat (edges) begin #5 c = 0; d = !d; #5 c = 1; #1 $display("%b", `LOOK); end
          #5;
        end
      endmodule
      """;
  private static final String SDF =
      """
      (DELAYFILE (CELL (CELLTYPE "INV") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH A Y (1:1:4.8)))))
        (CELL (CELLTYPE "FLOP") (INSTANCE u.f) (DELAY (ABSOLUTE (IOPATH C Q (1))))
          (TIMINGCHECK (SETUP D (posedge C) (0.5)))))
      """;

  @TempDir Path folder;

  @BeforeEach
  void write() throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    Files.writeString(folder.resolve("all.v"), SOURCES);
    Files.writeString(folder.resolve("c.sdf"), SDF);
  }

  private Gatewarp.Outcome with(String options, String command) throws Exception {
    return Gatewarp.callIn(folder, "with", options, "-- sh -c", Path.of(command));
  }

  @Test
  void itsOptionsAndItsStatusCoverThemAllAndNoResultIsLost() throws Exception {
    with("--take chip --sdf c.sdf", "iverilog all.v && vvp -n a.out +edges=2").succeeded();
    Gatewarp.Outcome slow =
        with(
            "--sdf c.sdf --corner max --violations broken --coverage toggles --saif run.saif",
            "for n in 2 4 0; do vvp -n a.out +edges=$n & done | sort; wait");
    assertThat(slow.status()).as(slow.err()).isEqualTo(1);
    assertThat(slow.err()).contains("2 of 3 simulations broke a timing check");
    assertThat(slow.out()).isEqualTo("0\n0\n0\n1\n1\n1\n");
    assertThat(Files.readAllLines(folder.resolve("broken"))).hasSize(2 + 4);
    assertThat(Files.readAllLines(folder.resolve("toggles"))).contains("d 3 3");
    assertThat(List.of("run.saif", "run.2.saif", "run.3.saif"))
        .allMatch(name -> Files.exists(folder.resolve(name)));
  }

  @Test
  void whereItsOptionsCannotApplyItFails() throws Exception {
    Files.writeString(
        folder.resolve("other.sdf"), SDF.replace("INSTANCE *", "INSTANCE g").replace("u.f", "f"));
    Peers.run(folder, "iverilog", "-o", "plain", "all.v");
    with("--take chip", "iverilog -o untimed all.v").succeeded();
    String table =
        """
        --sdf c.sdf; vvp plain | cat; compiled without Gatewarp
        --sdf c.sdf; vvp untimed | cat; compiled without SDF
        --sdf c.sdf; true; neither compiled nor simulated
        --sdf c.sdf; iverilog all.v; no netlist has 200 cells
        --take chip --saif s; iverilog -u all.v || true; -u and -B
        --take chip --sdf other.sdf; iverilog all.v; gives no delay or check
        """;
    for (String[] row : table.lines().map(line -> line.split("; ")).toList()) {
      Gatewarp.Outcome outcome = with(row[0], row[1]);
      assertThat(outcome.err()).contains(row[2]);
      assertThat(outcome.status()).as(row[2]).isEqualTo(2);
    }
    assertThat(folder.resolve("a.out")).doesNotExist();
  }

  @Test
  void aRenamedProgramKeepsItsOptionsAndACopyElsewhereIsRefused() throws Exception {
    with("--take chip --sdf c.sdf --corner max", "iverilog all.v && mv a.out slow").succeeded();
    with("--take chip --sdf c.sdf", "iverilog all.v && mkdir copy && cp a.out copy").succeeded();
    assertThat(with("", "vvp -n slow +edges=1").status()).isEqualTo(1);
    assertThat(with("", "vvp -n copy/a.out").err()).contains("its options name files from there");
  }

  @Test
  void lookingInsideChangesNothing() throws Exception {
    List<String> results = new ArrayList<>();
    for (String look : List.of("!d", "{dut.u.f.C & dut.u.n[0] & dut.spare.Y & !dut.u.d}")) {
      Gatewarp.Outcome outcome =
          with(
              "--take chip --sdf c.sdf --corner max --violations broken --saif saif",
              "iverilog '-DLOOK=" + look + "' all.v && vvp -n a.out +edges=3");
      assertThat(outcome.status()).as(outcome.err()).isEqualTo(1);
      results.add(
          outcome.out()
              + Files.readString(folder.resolve("broken"))
              + Files.readString(folder.resolve("saif")));
    }
    assertThat(results.get(1)).isEqualTo(results.get(0)).contains("u/f: setup");
  }
}
