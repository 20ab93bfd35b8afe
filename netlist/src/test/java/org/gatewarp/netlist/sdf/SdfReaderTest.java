package org.gatewarp.netlist.sdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What SDF's entries put on cells. Each expected value follows from a rule of IEEE 1497. */
class SdfReaderTest extends ReaderTest {
  private NetlistReader design(String header, String cells, NetlistReader.Corner corner) {
    return inCells(
            "input clk, a, output y, q",
            "NAND2 g(.A(a), .B(q), .Y(y)); DFFR f(.CK(clk), .D(y), .RN(1'b1), .Q(q));")
        .sdf(file("t.sdf", "(DELAYFILE " + header + "\n" + cells + ")"), corner);
  }

  private Netlist annotated(String cells) {
    return design("(TIMESCALE 1ps)", cells, NetlistReader.Corner.TYP).read();
  }

  private static String gate(String delays) {
    return "(CELL (CELLTYPE \"NAND2\") (INSTANCE g) (DELAY " + delays + "))";
  }

  private static CellTiming timing(Netlist netlist, int net) {
    return CellTiming.of(new Cell(netlist.circuit()).at(net));
  }

  private static Stream<String> arcs(Netlist netlist, int net) {
    return timing(netlist, net).arcs().stream()
        .map(
            arc ->
                (arc.condition() == null ? "" : "if ")
                    + arc.edge()
                    + " "
                    + arc.input()
                    + ": "
                    + arc.rise()
                    + " "
                    + arc.fall());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(ABSOLUTE (IOPATH A Y (3)))|ANY 0: 3 3",
        "(ABSOLUTE (DEVICE (3) (4)) (IOPATH B Y () (9)))|ANY 0: 3 4;ANY 1: 3 9",
        "(ABSOLUTE (IOPATH A Y (5)) (IOPATH (posedge A) Y (9)))|NEGEDGE 0: 5 5;POSEDGE 0: 9 9",
        "(ABSOLUTE (IOPATH A Y (5) (6))) (INCREMENT (IOPATH A Y (2) (-1)))|ANY 0: 7 5",
        "(ABSOLUTE (COND B (IOPATH A Y (8))) (IOPATH A Y (2)))|if ANY 0: 2 2;ANY 0: 2 2",
        "(ABSOLUTE (IOPATH A Y (2)) (COND B (IOPATH A Y (8))))|if ANY 0: 8 8;ANY 0: 2 2",
        "(ABSOLUTE (COND B (IOPATH A Y (8))) (IOPATH (posedge A) Y (2)))|if ANY 0: 8 8;POSEDGE 0: 2"
            + " 2",
        "(ABSOLUTE (COND B (IOPATH A Y (8)))) (ABSOLUTE (IOPATH A Y (2)))|if ANY 0: 2 2;ANY 0: 2 2"
      })
  void aLaterEntryReplacesWhatItCovers(String delays, String expected) {
    Netlist netlist = annotated(gate(delays));
    assertThat(arcs(netlist, netlist.find("y"))).containsExactlyInAnyOrder(expected.split(";"));
  }

  @ParameterizedTest
  @CsvSource({"'',MIN,1000", "(TIMESCALE 100 ps),TYP,250", "(TIMESCALE 10ns),MAX,30000"})
  void unitsAndCorners(String header, NetlistReader.Corner corner, int ticks) {
    Netlist netlist = design(header, gate("(ABSOLUTE (IOPATH A Y (1:2.5:3e0)))"), corner).read();
    assertThat(arcs(netlist, netlist.find("y"))).containsExactly("ANY 0: " + ticks + " " + ticks);
  }

  @Test
  void theDefaultsComeFromTheLongestPaths() {
    Netlist netlist =
        annotated(
            gate("(ABSOLUTE (IOPATH A Y (10)) (IOPATH B Y (20) (30)))")
                + "(CELL (CELLTYPE \"t\") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT clk f.CK (7)"
                + " (6)))))(CELL (CELLTYPE \"DFFR\") (INSTANCE f) (DELAY (ABSOLUTE (IOPATH CK Q"
                + " (100)))) (TIMINGCHECK (SETUPHOLD D (posedge CK) (40) (5))))");
    assertThat(arcs(netlist, netlist.circuit().fanin(netlist.find("q"), 0)))
        .containsExactly("ANY 0: 7 6");
    assertThat(timing(netlist, netlist.find("q")).checks())
        .map(check -> check.type() + " " + check.limit())
        .containsExactly("SETUP 40", "HOLD 5");
    assertThat(netlist.annotations().inputDelay()).isEqualTo(7 + 5);
    assertThat(netlist.annotations().settleTime()).isEqualTo(7 + 100 + 30 + 40 + 1);
  }

  /** The parser is far ahead by then, and has failed itself. */
  @Test
  void theFirstErrorInTheFileIsReportedWithItsPlace() {
    String good = gate("(ABSOLUTE (IOPATH A Y (3)))") + "\n";
    assertThatThrownBy(
            () ->
                annotated(
                    good.repeat(2000)
                        + good.replace("NAND2", "INV")
                        + good.repeat(2000)
                        + "(CELL ("))
        .hasMessageContainingAll("t.sdf:2002:", "is a NAND2 in the netlist");
    assertThatThrownBy(() -> annotated(good.repeat(20_000) + gate("(ABSOLUTE (IOPATH A Y (1:2)))")))
        .hasMessageContainingAll("t.sdf:20002:", "min:typ:max");
  }

  @Test
  void whatDoesNotFitIsAWarning() {
    annotated(
        gate("(ABSOLUTE (IOPATH C Y (3))) (PATHPULSE A Y (1))")
                .repeat(2)
                .replaceFirst("INSTANCE g", "INSTANCE h")
            + gate("(ABSOLUTE (IOPATH A Y (3)))"));
    assertThat(String.join("\n", warnings))
        .contains(
            "does not have (paths): h at",
            "no such path or check (paths): g from C to Y at",
            "t.sdf:2",
            "annotated 1 paths, 0 wires and 0 checks; 2 paths, 0 wires and 0 checks in it did not"
                + " match",
            "not supported: PATHPULSE at");
  }

  @Test
  void aFileGoesToEveryInstanceOfItsModuleUnlessItIsAimed() {
    Path netlist =
        file(
            "two.v",
            "module block(input a, output y); \\$_NOT_ g(.A(a), .Y(y)); endmodule module top(input"
                + " a, output y, z); block u(a, y); block v(a, z); endmodule");
    String text =
        "(DELAYFILE (DESIGN \"block\") (TIMESCALE 1ps) (CELL (CELLTYPE \"$_NOT_\") (INSTANCE g)"
            + " (DELAY (ABSOLUTE (IOPATH A Y (%d))))))";
    NetlistReader reader =
        new NetlistReader(List.of(netlist)).addSdf(null, file("all.sdf", text.formatted(5)));
    Function<Netlist, List<Integer>> delays =
        read ->
            Stream.of(0, 1)
                .map(port -> timing(read, read.output(port)).arcs().get(0).rise())
                .toList();
    assertThat(delays.apply(reader.read())).containsExactly(5, 5);
    assertThat(delays.apply(reader.addSdf("v", file("one.sdf", text.formatted(7))).read()))
        .containsExactly(5, 7);
    assertThatThrownBy(reader.addSdf("w", file("one.sdf", text.formatted(7)))::read)
        .hasMessageContaining("no instance 'w'");
  }

  @Test
  void aFileThatMatchesNothingIsAnError() {
    assertThatThrownBy(() -> annotated(gate("(ABSOLUTE (IOPATH C Y (3)))")))
        .hasMessageContaining("t.sdf:1:1: this file gives no delay or check");
    assertThatThrownBy(() -> annotated(""))
        .hasMessageContaining("t.sdf:1:1: this file gives no delay or check");
  }

  @ParameterizedTest
  @CsvSource({"-12, false", "-25, true"})
  void negativeWindowsThatDoNotOverlapAreAWarning(int hold, boolean warns) {
    annotated(
        "(CELL (CELLTYPE \"DFFR\") (INSTANCE f) (TIMINGCHECK (SETUPHOLD (posedge D) (posedge CK) (30) (%d)) (SETUPHOLD (negedge D) (posedge CK) (15) (-10))))"
            .formatted(hold));
    assertThat(warnings.toString().contains("negative limits")).isEqualTo(warns);
  }

  private Netlist modelled(String gate, String paths, String entries) {
    return verilog("module t(input a, b, output y); G g(y, a, b); endmodule")
        .library(
            file(
                "g.v",
                "`timescale 1ps/1ps\nmodule G(output Y, input A, B); "
                    + gate
                    + " specify "
                    + paths
                    + " endspecify endmodule"))
        .sdf(
            file(
                "t.sdf",
                "(DELAYFILE (TIMESCALE 1ps) (CELL (CELLTYPE \"G\") (INSTANCE g) (DELAY (ABSOLUTE"
                    + " (IOPATH B Y (7)) "
                    + entries
                    + "))))"),
            NetlistReader.Corner.TYP)
        .read();
  }

  /** The last column is what earlier releases made of it, by which their stored files name it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "if (B) (A => Y) = 1;|(IOPATH A Y (5))|if ANY 0: 5 5|if ANY 0: 5 5;ANY 0: 5 5",
        "(posedge A => (Y : B)) = 1;|(IOPATH A Y (5))|POSEDGE 0: 5 5|POSEDGE 0: 5 5;NEGEDGE 0: 5 5",
        "if (B) (A => Y) = 1; (A => Y) = 2;|''|if ANY 0: 1 1;if ANY 0: 2 2|if ANY 0: 1 1;ANY 0: 2"
            + " 2",
        "if (B) (A => Y) = 1; ifnone (A => Y) = 2;|(CONDELSE (IOPATH A Y (4)))|if ANY 0: 1 1;ANY 0:"
            + " 4 4|if ANY 0: 1 1;ANY 0: 4 4"
      })
  void aModelsPathsKeepTheirConditionsAndEdges(
      String paths, String entries, String expected, String released) {
    Netlist netlist = modelled("xor (Y, A, B);", paths, entries);
    assertThat(arcs(netlist, netlist.find("y")))
        .containsExactlyInAnyOrder((expected + ";ANY 1: 7 7").split(";"));
    assertThat(arcs(netlist.asReleased(), netlist.find("y")))
        .containsExactlyInAnyOrder((released + ";ANY 1: 7 7").split(";"));
  }

  @Test
  void besideAPathTheLargerOfItAndAGatesDelayCounts() {
    Netlist netlist = modelled("xor #(9, 3) (Y, A, B);", "(A => Y) = 5;", "");
    assertThat(arcs(netlist, netlist.find("y")))
        .containsExactlyInAnyOrder("ANY 0: 9 5", "ANY 1: 9 7");
    assertThat(warnings).isEmpty();
    modelled("not #9 (n, A); xor (Y, n, B);", "(A => Y) = 5;", "");
    assertThat(warnings.toString()).contains("passed over", "g.v:2");
  }

  @Test
  void anOutputsSignalIsAtTheEndOfItsWire() {
    Netlist netlist =
        annotated("(CELL (CELLTYPE \"t\") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT g.Y y (7)))))");
    assertThat(
            netlist.signals().stream()
                .filter(signal -> signal.path().equals("y"))
                .map(signal -> signal.net()))
        .containsExactly(netlist.output(0));
    assertThat(netlist.visibleNets()).contains(netlist.find("y")).doesNotContain(netlist.output(0));
  }
}
