package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.simulator.Peers;
import org.gatewarp.simulator.Seeds;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random specify blocks and SDF give the same changes and violations under {@code run} and {@code
 * with}.
 */
@EnabledOnOs(OS.LINUX)
class SameRulesTest {
  private static final int CELLS = 120;
  private static final List<String> PINS = List.of("A", "B", "C");

  /** By then every net has left the x that the two start from in their own ways. */
  private static final int SETTLED = 60_000;

  @TempDir Path folder;
  private Random random;
  private final StringBuilder models =
      new StringBuilder(
          """
          `timescale 1ps/1ps
          primitive keep (q, c, d); output q; reg q; input c, d;
            table r 0 : ? : 0; r 1 : ? : 1; n ? : ? : -; ? * : ? : -; endtable
          endprimitive
          `celldefine
          """);
  private final StringBuilder body = new StringBuilder();
  private final StringBuilder sdf =
      new StringBuilder("(DELAYFILE (DESIGN \"chip\") (TIMESCALE 1ps)\n");
  private final List<String> nets = new ArrayList<>(List.of("a", "b", "c"));

  static IntStream seeds() {
    return IntStream.range(0, Seeds.of(8));
  }

  private <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }

  private int delay() {
    return 10 * (1 + random.nextInt(30));
  }

  private String condition(String pin) {
    return pick(List.of("%s", "!%s", "%s == 1'b0", "%s === 1'b1"))
        .formatted(pick(PINS.stream().filter(other -> !other.equals(pin)).toList()));
  }

  private void addPaths(String pin, StringBuilder specify, StringBuilder entries) {
    String when = condition(pin);
    Supplier<String> path = () -> "(%s => Y) = (%d, %d); ".formatted(pin, delay(), delay());
    int form = random.nextInt(6);
    specify.append(form >= 3 ? "if (" + when + ") " + path.get() : "");
    specify.append(
        switch (form) {
          case 0, 3 -> path.get();
          case 1 ->
              "(%s %s => (Y : A)) = %d; "
                  .formatted(pick(List.of("posedge", "negedge")), pin, delay());
          case 4 -> "ifnone " + path.get();
          default -> "";
        });
    for (int count = random.nextInt(4); count > 0; count--) {
      String entry =
          "(IOPATH %s Y (%d) (%s))"
              .formatted(
                  pick(List.of(pin, pin, "(posedge " + pin + ")")),
                  delay(),
                  pick(List.of("", "" + delay())));
      entries.append(
          pick(List.of("%s", "(COND " + when + " %s)", "(CONDELSE %s)")).formatted(entry));
    }
  }

  private void addCell(int number) {
    StringBuilder specify = new StringBuilder();
    StringBuilder entries = new StringBuilder("(PORT B (" + delay() + "))");
    boolean stores = random.nextInt(6) == 0;
    String logic =
        pick(List.of("xor", "xnor", "xor", "nand", "nor"))
            + pick(List.of("", "", " #" + delay()))
            + " (Y, A, B, C);";
    if (stores) {
      logic = "keep (q, A, B); buf (Y, q);";
      specify.append(
          "(posedge A => (Y : B)) = 5; $setuphold(posedge A, B, 1, 1); $width(posedge A, 1);");
      entries.append("(IOPATH A Y (" + delay() + "))");
    } else {
      PINS.forEach(pin -> addPaths(pin, specify, entries));
    }
    models.append(
        "module T%d (output Y, input A, B, C); %s specify %s endspecify endmodule\n"
            .formatted(number, logic, specify));
    body.append(
        "wire n%1$d; T%1$d u%1$d (n%1$d, %2$s, %3$s, %4$s);\n"
            .formatted(number, stores ? "clk" : pick(nets), pick(nets), pick(nets)));
    sdf.append(
        "(CELL (CELLTYPE \"T%1$d\") (INSTANCE u%1$d) (DELAY (ABSOLUTE %2$s)) %3$s)\n"
            .formatted(
                number,
                entries,
                stores
                    ? "(TIMINGCHECK (SETUPHOLD B (posedge A) (%d) (%d)))"
                        .formatted(delay() + 200, delay() - 150)
                    : ""));
    nets.add("n" + number);
  }

  /** Returns a waveform's changes as lines of a time, a name and a value. */
  private Set<String> changes(String file, int end) throws Exception {
    Map<String, String> names = new HashMap<>();
    Set<String> changes = new TreeSet<>();
    long time = 0;
    for (String line : Files.readAllLines(folder.resolve(file))) {
      if (line.startsWith("$var")) {
        names.put(line.split(" ")[3], line.split(" ")[4]);
      } else if (line.startsWith("#")) {
        time = Long.parseLong(line.substring(1));
      } else if (time > SETTLED
          && time < end
          && names.getOrDefault(line.substring(1), "").matches("n\\d+")) {
        changes.add(time + " " + names.get(line.substring(1)) + " " + line.charAt(0));
      }
    }
    return changes;
  }

  private List<String> violations(String file, int end) throws Exception {
    return Files.readAllLines(folder.resolve(file)).stream()
        .filter(
            line ->
                Ticks.parse(line.split(",")[0]) > SETTLED && Ticks.parse(line.split(",")[0]) < end)
        .sorted()
        .toList();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theyAreEqual(int seed) throws Exception {
    Peers.run(folder, "iverilog-vpi", "--cflags");
    random = new Random(seed);
    IntStream.range(0, CELLS).forEach(this::addCell);
    Files.writeString(folder.resolve("cells.v"), models + "`endcelldefine\n");
    Files.writeString(
        folder.resolve("chip.v"),
        "module chip (input clk, a, b, c, output y);\n"
            + body
            + "T0 last (y, a, b, n"
            + (CELLS - 1)
            + "); endmodule");
    Files.writeString(folder.resolve("chip.sdf"), sdf + ")");
    int end = 3 * SETTLED;
    Files.writeString(
        folder.resolve("tb.v"),
        """
        module tb; reg clk = 0, a = 0, b = 0, c = 0; integer seed = %d; chip dut (clk, a, b, c, y);
          always #1000 clk = !clk;
          always #(10 + 10 * ($random(seed) & 255)) {a, b, c} = $random(seed);
          initial begin $dumpfile("tb.vcd"); $dumpvars(1, tb); #%d $finish; end
        endmodule
        """
            .formatted(seed, end));
    Gatewarp.Outcome hosted =
        Gatewarp.callIn(
            folder,
            "with --take chip --sdf chip.sdf --vcd with.vcd --violations with.txt -- sh -c",
            Path.of("iverilog -s tb cells.v chip.v tb.v && vvp -n a.out"));
    assertThat(hosted.err()).contains("took " + (CELLS + 1) + " cells");
    Gatewarp.Outcome alone =
        Gatewarp.callIn(
            folder,
            "run chip.v --library cells.v --sdf chip.sdf --replay tb.vcd --init x --vcd run.vcd"
                + " --clock clk --violations run.txt");
    assertThat(folder.resolve("run.vcd")).as(alone.err()).exists();
    assertThat(changes("with.vcd", end))
        .hasSizeGreaterThan(2000)
        .isEqualTo(changes("run.vcd", end));
    assertThat(violations("with.txt", end)).isNotEmpty().isEqualTo(violations("run.txt", end));
  }
}
