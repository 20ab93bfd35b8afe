package org.gatewarp.power.meter.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.TimeWarp;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each expected figure is worked out here from the tables. Energies are in fJ, and a cycle is a
 * nanosecond.
 */
class PowerTest {
  private static final String LIBERTY =
      """
      library (l) {
        time_unit : "1ps"; capacitive_load_unit (1, ff); leakage_power_unit : "1nW"; nom_voltage : 9; voltage_map (VDD, 2);
        lu_table_template (load) { variable_1 : total_output_net_capacitance; index_1 ("0, 10"); }
        power_lut_template (both) { variable_1 : total_output_net_capacitance; variable_2 : input_transition_time;
          index_1 ("0, 10"); index_2 ("0, 100"); }
        cell (INV) { pg_pin (P) { pg_type : primary_power; voltage_name : VDD; }
          leakage_power () { when : "A & !Y"; value : 8; } cell_leakage_power : 2;
          pin (A) { direction : input; capacitance : 1; }
          pin (Y) { direction : output; function : "!A";
            timing () { related_pin : A; timing_sense : negative_unate;
              rise_transition (load) { values ("10, 110"); } fall_transition (load) { values ("0, 50"); } }
            internal_power () { related_pin : A;
              rise_power (both) { values ("1, 11", "21, 31"); } fall_power (scalar) { values ("3"); } } } }
        cell (XOR) { pg_pin (P) { pg_type : primary_power; voltage_name : VDD; }
          pin (A, B) { direction : input; capacitance : 2; }
          pin (Y) { direction : output; function : "A ^ B";
            internal_power () { related_pin : A; when : "B"; power (scalar) { values ("5"); } }
            internal_power () { related_pin : A; when : "!B"; power (scalar) { values ("7"); } }
            internal_power () { related_pin : B; power (scalar) { values ("100"); } } } }
        cell (DFF) { pg_pin (P) { pg_type : primary_power; voltage_name : VDD; } ff (I, N) { clocked_on : C; next_state : D; }
          pin (C) { direction : input; capacitance : 3;
            internal_power () { when : "D"; rise_power (scalar) { values ("40"); } }
            internal_power () { rise_power (scalar) { values ("10"); } fall_power (scalar) { values ("1"); } } }
          pin (D) { direction : input; }
          pin (Q) { direction : output; function : I; } }
      }
      """;

  private static final String SPEF =
      """
      *SPEF "1481" *DIVIDER . *BUS_DELIMITER < > *C_UNIT 0.001 PF
      *NAME_MAP *1 u.n\\$1 *2 y<0>
      *D_NET *1 3:4:5 *CONN *I u.a:Y O *END
      *D_NET *2 10 *END
      """;

  private static final String CHAIN =
      """
      module two (input a, output y); INV a1 (.A(a), .Y(\\n$1 )); INV a2 (.A(\\n$1 ), .Y(y)); endmodule
      module top (input a, output [0:0] y); two u (a, y[0]); endmodule
      """;

  private static final String HAZARD =
      "module top (input a, output y); INV i (.A(a), .Y(n)); XOR x (.A(a), .B(n), .Y(y));"
          + " endmodule";

  @TempDir Path folder;
  private String liberty = LIBERTY;
  private String spef;
  private long step;
  private long from = 1000;
  private NetlistReader.Corner corner = NetlistReader.Corner.TYP;
  private Engine engine = Engine.sequential();
  private String trace;

  /** Measures from the second of eleven cycles on, in which every input goes 0, 1, 0 and so on. */
  private Map<String, Object> measure(String verilog) throws IOException {
    Path lib = Files.writeString(folder.resolve("l.lib"), liberty);
    Netlist netlist =
        new NetlistReader(List.of(Files.writeString(folder.resolve("top.v"), verilog)))
            .liberty(lib)
            .read();
    Path wires = spef == null ? null : Files.writeString(folder.resolve("top.spef"), spef);
    try (PowerMeter meter =
        new PowerMeter(
            netlist,
            new PowerMeter.Settings(
                List.of(lib), wires, corner, from, Long.MAX_VALUE, step, true, false))) {
      Simulation.of(
              netlist,
              Stimulus.of(
                  IntStream.range(0, 11).mapToObj(cycle -> Integer.toString(cycle % 2)).toList()))
          .period(1000)
          .engine(engine)
          .onChanges(meter)
          .run();
      PowerReport report = meter.report();
      StringWriter csv = new StringWriter();
      report.writeTrace(csv);
      trace = csv.toString();
      return report.toMap();
    }
  }

  private static void assertFemtojoulesACycle(
      Map<String, Object> power, String path, double expected) {
    Object value = power;
    for (String key : path.split(" ", -1)) {
      value = ((Map<?, ?>) value).get(key);
    }
    assertThat(1e6 * (Double) value).as(path).isCloseTo(expected, withinPercentage(0.1));
  }

  @Test
  void loadsAndSlewsComeFromTheWiresAndTheTables() throws IOException {
    spef = SPEF;
    Map<String, Object> power = measure(CHAIN);
    assertFemtojoulesACycle(power, "switching", (4 + 1 + 10) * 2 * 2 / 2.0);
    // The first has a load of 5 and a sharp input. The second has 10, and rises after a fall of 25
    // ps.
    assertFemtojoulesACycle(power, "internal", (11 + 3 + 23.5 + 3) / 2);
    assertFemtojoulesACycle(power, "leakage", 2 * (8 + 2) / 2.0 * 1e-3);
    assertFemtojoulesACycle(power, "instances u total", 30 + 20.25 + 0.01);
    assertFemtojoulesACycle(power, "peak total", 30 + 23.5 + 3 + 0.01);
    assertThat(power.get("glitch")).isEqualTo(0.0);
    assertThat(power.get("notes").toString()).contains("no SDF").doesNotContain("SPEF");
  }

  @Test
  void aGlitchPaysForThePinAndTheStateThatCauseIt() throws IOException {
    Map<String, Object> power =
        measure(
            HAZARD
                .replace("XOR x (.A(a)", "INV j (.A(n), .Y(m)); INV k (.A(m), .Y(p)); XOR x (.A(a)")
                .replace(".B(n)", ".B(p)"));
    assertFemtojoulesACycle(power, "glitch", (5 + 7) / 2.0 + 100);
    assertFemtojoulesACycle(power, "cells x internal", (5 + 7) / 2.0 + 100);
    assertThat(power.get("notes").toString()).contains("no SPEF");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aClockPinPaysAtEachEdgeAndAClockNeverGlitches(boolean tree) throws IOException {
    String clock = tree ? "INV a1 (.A(clk), .Y(n)); INV b (.A(n), .Y(c));" : "assign c = clk;";
    Map<String, Object> power =
        measure(
            "module top (input clk, a, output q); wire c; "
                + clock
                + " DFF f (.C(c), .D(1'b1), .Q(q)); DFF g (.C(c), .D(1'b0), .Q()); endmodule");
    assertFemtojoulesACycle(power, "groups sequential internal", 40 + 1 + 10 + 1);
    assertFemtojoulesACycle(power, "groups clock switching", tree ? 2 * (1 + 6) * 2 * 2 / 2.0 : 0);
    assertThat(power.get("glitch")).isEqualTo(0.0);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 250, 3000})
  void theTraceSumsToTheTotalOnAnyWorkers(long ticks) throws IOException {
    step = ticks;
    Map<String, Object> power = measure(HAZARD);
    String expected = trace;
    double sum =
        trace
            .lines()
            .skip(1)
            .map(
                line ->
                    Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
            .mapToDouble(row -> (row[1] - row[0]) * row[2])
            .sum();
    assertThat(sum / 10_000).isCloseTo((Double) power.get("total"), withinPercentage(1e-6));
    assertThat(trace.lines()).hasSize(1 + (int) Math.ceil(10_000.0 / (ticks == 0 ? 1000 : ticks)));
    for (int workers = 1; workers <= 4; workers++) {
      TimeWarp parallel = Engine.timeWarp(new SeededPool(workers, ticks, false, 0));
      engine =
          workers % 2 == 0 ? parallel.partitioner(Partitioner.RANDOM) : parallel.partitionTime();
      assertThat(measure(HAZARD)).isEqualTo(power);
      assertThat(trace).isEqualTo(expected);
    }
  }

  @Test
  void whatIsLeftOutIsSaid() throws IOException {
    spef = SPEF;
    assertThat(
            measure(HAZARD.replace("endmodule", "INV open (.A(nothing), .Y(u)); endmodule"))
                .get("notes")
                .toString())
        .contains("2 nets of the SPEF are not in the design", "not in the SPEF", "were x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"21, 31\"|\"21\"|l.lib:13|has 3 values",
        "\"0, 100\"|\"9, 1\"|l.lib:4|rising numbers",
        "rise_power (both)|rise_power (none)|l.lib:13|no template",
        "value : 8|value : much|l.lib:7|where a number",
        "(1, ff)|(1, kg)|l.lib:1|is no unit",
        "3:4:5|-4|top.spef:3:11|not negative",
        "*D_NET *2|*D_NET *3|top.spef:4:8|name map has no",
        "O *END|O|top.spef:4|*END",
        "0.001 PF|1 NF|top.spef:1|PF or FF"
      })
  void aBadTableOrWireIsLocated(String good, String bad, String place, String cause) {
    liberty = LIBERTY.replace(good, bad);
    spef = SPEF.replace(good, bad);
    assertThatThrownBy(() -> measure(CHAIN))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(place, cause);
  }

  @ParameterizedTest
  @CsvSource({"MIN, 3 : 4 :5, 3", "TYP, 4000e-003// all, 4", "MAX, 3:4: 5/* all */, 5"})
  void theCornerChoosesAmongATripletHoweverItIsSpelled(
      NetlistReader.Corner chosen, String value, int farads) throws IOException {
    corner = chosen;
    spef = SPEF.replace("3:4:5", value + "\n");
    liberty =
        LIBERTY
            .replace("capacitance : 1;", "capacitance : 1.0e+000;")
            .replace("(1, ff)", "(1e+000, ff)");
    assertFemtojoulesACycle(measure(CHAIN), "switching", (farads + 1 + 10) * 2 * 2 / 2.0);
  }

  /** The cells have the library's nominal 9 V. */
  private Map<String, Object> measure(String cell, String body) throws IOException {
    liberty =
        LIBERTY.replace(
            "cell (INV)",
            "type (two) { bit_width : 2; } cell (C) { "
                + cell.replace('\'', '"')
                + " } cell (INV)");
    return measure(
        "module top (input "
            + (body.contains("clk") ? "clk, " : "")
            + "a, output y); "
            + body
            + " endmodule");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          pin (A) { direction : input; capacitance : 5; } | INV i (.A(a), .Y(y)); C c (.A(y)); | switching | 10
          pin (A) { direction : input; } pin (Y) { direction : output; function : A; capacitance : 7; } | C c (.A(a), .Y(y)); | switching | 0
          pin (A) { direction : input; } pin (Y) { direction : output; function : A; internal_power () { related_pin : A; rise_power (scalar) { values ('2'); } } internal_power () { related_pin : A; fall_power (scalar) { values ('6'); } } } | C c (.A(a), .Y(y)); | internal | 4
          pin (A) { direction : input; internal_power () { when : 'A & !Y'; power (scalar) { values ('6'); } } internal_power () { when : 'Y'; power (scalar) { values ('2'); } } } pin (Y) { direction : output; function : '!A'; } | C c (.A(a)); assign y = a; | internal | 4
          ff (S, N) { clocked_on : K; next_state : D; } pin (D) { direction : input; } pin (K) { direction : input; internal_power () { when : '!Q & QN'; power (scalar) { values ('3'); } } } pin (Q) { direction : output; function : S; } pin (QN) { direction : output; function : N; } | C c (.K(clk), .D(1'b0), .Q(y)); | internal | 6
          bus (A, B) { bus_type : two; direction : input; } bus (Y) { bus_type : two; direction : output; function : 'A ^ B'; internal_power () { related_pin : A; power (scalar) { values ('1'); } } internal_power () { related_pin : B; power (scalar) { values ('5'); } } } | C c (.A({a, 1'b0}), .B({1'b0, a}), .Y({y, z})); | internal | 6
          """)
  void librariesSayItInManyWays(String cell, String body, String key, double expected)
      throws IOException {
    assertFemtojoulesACycle(measure(cell, body), key, expected);
  }

  @Test
  void onABusEveryDriverIsALoadAndOnlyTheOneThatIsOnPays() throws IOException {
    Map<String, Object> power =
        measure(
            "pin (A, E) { direction : input; } pin (Y) { direction : output; function : A;"
                + " three_state : '!E'; capacitance : 2; internal_power () { related_pin : A; power"
                + " (scalar) { values ('3'); } } }",
            "C on (.A(a), .E(1'b1), .Y(y)); C off (.A(a), .E(1'b0), .Y(y));");
    assertFemtojoulesACycle(power, "switching", (2 + 2) * 9 * 9 / 2.0);
    assertFemtojoulesACycle(power, "internal", 3);
  }

  @Test
  void aSliverOfTheTraceJoinsItsNeighbour() throws IOException {
    from = 998;
    measure(HAZARD);
    assertThat(trace.lines().skip(1).findFirst().orElseThrow()).startsWith("998,2000,");
    step = 5000;
    measure(HAZARD);
    assertThat(trace.lines().skip(1).map(line -> line.split(",", -1)[1]))
        .containsExactly("5998", "11000");
  }
}
