package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.designs.DesignTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SDF's entries. Each expected value follows from a rule of IEEE 1497 or 1364. */
class SdfTest extends DesignTest {
  private static final Path LIBRARY = CELLS.resolve("tiny.lib");

  private static String cell(String type, String name, String entries) {
    return "(CELL (CELLTYPE \"" + type + "\") (INSTANCE " + name + ") " + entries + ")\n";
  }

  private static String delays(String entries) {
    return "(DELAY (ABSOLUTE " + entries + "))";
  }

  private NetlistReader design(String verilog, String cells) {
    return designs.withSdf(designs.verilog(verilog).liberty(LIBRARY), cells);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(DEVICE (7))||7 7 7 7 7 7",
        "(IOPATH A Y (1) (2)) (IOPATH EN Y (3) (4) (5))||1 5 3 2 5 4",
        "(DEVICE Y (1) (2) (3) (4) (5) (6))||1 5 4 2 3 6",
        "(DEVICE (8) (9)) (IOPATH A Y () (2))||8 9 8 2 8 9",
        "(DEVICE (8) (9))|(IOPATH A Y (3) ()) (PORT EN (10))|11 19 18 9 18 19",
        "(DEVICE (8)) (IOPATH (negedge EN) Y (1e1:2e1:3e1))||8 20 8 8 20 8",
        "(DEVICE (8)) (COND \"name\" A==1 (IOPATH EN Y (20))) (CONDELSE (IOPATH EN Y (30)))||8 20"
            + " 20 8 30 30"
      })
  void formsOfDelays(String absolute, String increments, String expected) {
    String entries =
        delays(absolute) + (increments == null ? "" : "(DELAY (INCREMENT " + increments + "))");
    String wave =
        designs.wave(
            design(
                "module t(input a, e, output y); TBUF u(.A(a), .EN(e), .Y(y)); endmodule",
                cell("TBUF", "u", entries)),
            "01 11 10 11 01 00 01");
    assertThat(wave.replaceAll("\\d+:", "")).isEqualTo("1 z 1 0 z 0");
    assertThat(wave.replaceAll("(^|(?<= ))\\d0*|:.", "")).isEqualTo(expected);
  }

  @Test
  void eachDriverOfABusHasItsOwnDelays() {
    NetlistReader reader =
        design(
            "module t(input a, e, b, f, output y); TBUF p(.A(a), .EN(e), .Y(y)), q(.A(b), .EN(f),"
                + " .Y(y)); endmodule",
            cell("TBUF", "*", delays("(DEVICE (20) (50))"))
                + cell("t", "", delays("(INTERCONNECT p/Y y (100)) (INTERCONNECT q/Y y (300))")));
    assertThat(designs.wave(reader, "0100 1100 0100 0000 0011"))
        .isEqualTo("1120:1 2150:0 3120:z 4320:1");
  }

  @Test
  void aModulesPortStandsForThePinsBehindItAndIdlePinsAreNoWarning() {
    NetlistReader reader =
        design(
            "module t(input a, VDD, output y); m s(a, y); FILL f(.VDD(VDD)); endmodule module"
                + " m(input i, output o); INV g(.A(i), .Y(o)); endmodule",
            cell("INV", "s/g", delays("(IOPATH A Y (5::6))"))
                + cell(
                    "t",
                    "",
                    delays(
                        "(INTERCONNECT a s/i (30)) (PORT s/o (200)) (INTERCONNECT VDD f/VDD"
                            + " (inf::inf))")));
    assertThat(designs.wave(reader, "0 1")).isEqualTo("1236:0");
    assertThat(designs.warnings).isEmpty();
  }

  private NetlistReader flipFlop(int inputDelay, String checks) {
    return design(
            "module t(input clk, d, rn, output q); DFFR f(.CK(clk), .D(d), .RN(rn), .Q(q));"
                + " endmodule",
            cell("DFFR", "f", delays("(IOPATH CK Q (9))") + checks))
        .inputDelay(inputDelay);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "950|01 x1 x1|(SETUP D (posedge CK) (80))|2000 setup of D to posedge CK -30",
        "0|01 11 11|(SETUP D (posedge CK) (80))|",
        "0|01 11 11|(HOLD D (posedge CK) (80))|1000 hold of D to posedge CK -80",
        "0|00 01 01|(RECREM (posedge RN) (posedge CK) (20) (30))|1000 recovery of posedge RN to"
            + " posedge CK -20",
        "950|01 11 11|(SETUP D (posedge CK) (80))) (TIMINGCHECK (SETUP (posedge D) (posedge CK)"
            + " (40))|",
        "950|01 11 11|(SETUP (posedge D) (posedge CK) (40))) (TIMINGCHECK (SETUP D (posedge CK)"
            + " (60))|2000 setup of D to posedge CK -10",
        "10|01 11 11|(SETUPHOLD D (posedge CK) (5) (25) (SCOND D))|",
        "10|01 11 11|(SETUPHOLD D (posedge CK) (5) (25) (SCOND !D) (CCOND D))|1010 hold of D to"
            + " posedge CK -15",
        "10|01 01 01|(PERIOD (posedge CK) (1200))|2000 period of posedge CK -200"
      })
  void checks(int inputDelay, String vectors, String checks, String expected) {
    designs.outputs(flipFlop(inputDelay, "(TIMINGCHECK " + checks + ")"), vectors);
    assertThat(designs.violations).isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  @Test
  void aNegativeLimitMovesWhatIsStored() {
    assertThat(
            designs.outputs(
                flipFlop(950, "(TIMINGCHECK (SETUPHOLD D (posedge CK) (200) (-80)))"),
                "01 11 11 11"))
        .isEqualTo("0 0 0 1");
    assertThat(designs.violations).isEmpty();
    assertThat(
            designs.outputs(
                flipFlop(15, "(TIMINGCHECK (SETUPHOLD D (posedge CK) (-15) (40)))"), "01 11 01"))
        .isEqualTo("0 1 0");
    assertThat(designs.violations).isEmpty();
  }

  @Test
  void aViolationSpoilsTheValueOnRequestAndChecksCanBeSwitchedOff() {
    String setup = "(TIMINGCHECK (SETUP D (posedge CK) (80)))";
    assertThat(designs.outputs(flipFlop(950, setup).violationX(), "01 11 11 11"))
        .isEqualTo("0 0 x 1");
    assertThat(designs.outputs(flipFlop(950, setup).violationX().noChecks("f*"), "01 11 11 11"))
        .isEqualTo("0 0 1 1");
    assertThatThrownBy(flipFlop(950, setup).noChecks("g")::read)
        .hasMessageContaining("no instance");
  }

  @Test
  void aCellWithOpenOutputsIsCheckedUnderItsLibrarysNameForACondition() {
    String cell =
        """
        cell (F) { ff (S, T) { clocked_on : K; next_state : D; } pin (K, E) { direction : input; }
          pin (D) { direction : input; timing () { when : "!E"; sdf_cond : "IDLE === 1'b1"; } }
          pin (Q) { direction : output; function : S; } }
        """;
    NetlistReader reader =
        designs.liberty(
            "module t(input clk, d, e, output y); F f(.K(clk), .D(d), .E(e)); assign y = d;"
                + " endmodule",
            cell);
    designs.withSdf(
        reader,
        cell(
            "F",
            "f",
            delays("(IOPATH K Q (9))")
                + "(TIMINGCHECK (SETUP D (COND IDLE === 1'b1 (posedge K)) (80)))"));
    designs.outputs(reader.inputDelay(950), "01 11 00 00");
    assertThat(designs.violations).containsExactly("3000 setup of D to posedge K -30");
    assertThat(designs.warnings).isEmpty();
  }
}
