package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.designs.Designs;
import org.gatewarp.simulator.reference.PlainCells;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Random primitives and paths, against the rules of IEEE 1364 applied a change at a time. */
class RandomModelsTest {
  private static final List<String> TRANSITIONS =
      List.of("01 10 0z z1 1z z0 0x x1 1x x0 xz zx".split(" "));
  private static final Map<String, String> SYMBOLS =
      Map.of(
          "?",
          "[01x]",
          "b",
          "[01]",
          "r",
          "01",
          "f",
          "10",
          "p",
          "01|0x|x1",
          "n",
          "10|1x|x0",
          "*",
          "..");

  @TempDir Path folder;

  /** The symbols of the inputs, then the state and the result. */
  private record Line(List<String> fields) {
    boolean isEdge(int pin) {
      return fields.get(pin).matches("[rfpn*]|\\(..\\)");
    }

    boolean matches(String before, String after, char state, int pin, boolean asEdge) {
      return isEdge(pin) == asEdge
          && String.valueOf(state).matches(pattern(fields.get(3)))
          && IntStream.range(0, 3)
              .allMatch(
                  i ->
                      isEdge(i)
                          ? i == pin
                              && ("" + before.charAt(i) + after.charAt(i))
                                  .matches(pattern(fields.get(i)))
                          : after.substring(i, i + 1).matches(pattern(fields.get(i))));
    }

    static String pattern(String field) {
      return field.startsWith("(")
          ? pattern(field.substring(1, 2)) + pattern(field.substring(2, 3))
          : SYMBOLS.getOrDefault(field, field);
    }
  }

  private static String pick(Random random, String choices) {
    String[] all = choices.split(" ");
    return all[random.nextInt(all.length)];
  }

  private static List<Line> table(Random random, boolean sequential) {
    List<Line> lines = new ArrayList<>();
    for (int count = 4 + random.nextInt(10); count > 0; count--) {
      List<String> fields =
          Stream.generate(() -> pick(random, "0 1 0 1 x ? ? b"))
              .limit(3)
              .collect(Collectors.toList());
      if (sequential && random.nextInt(5) > 0) {
        fields.set(random.nextInt(3), pick(random, "r f p n * * (?0) (x1) (bx)"));
      }
      fields.add(sequential ? pick(random, "? ? ? 0 1") : "?");
      fields.add(pick(random, sequential ? "0 1 -" : "0 1"));
      lines.add(new Line(fields));
    }
    return lines;
  }

  private static char next(List<Line> table, String before, String after, char state, int pin) {
    return Stream.of(false, true)
        .flatMap(
            asEdge ->
                table.stream().filter(line -> line.matches(before, after, state, pin, asEdge)))
        .map(line -> line.fields.get(4).replace('-', state).charAt(0))
        .findFirst()
        .orElse('x');
  }

  private static String model(List<Line> table, boolean sequential) {
    String lines =
        table.stream()
            .map(
                line ->
                    String.join(" ", line.fields.subList(0, 3))
                        + (sequential ? " : " + line.fields.get(3) : "")
                        + " : "
                        + line.fields.get(4)
                        + ";\n")
            .collect(Collectors.joining());
    return "primitive p(q, a, b, c); output q; "
        + (sequential ? "reg q;" : "")
        + " input a, b, c;\ntable\n"
        + lines
        + "endtable endprimitive\nmodule m(Y, A, B, C, D); output Y; input A, B, C, D;\n"
        + "not (n, A); p (q, n, B, C); bufif1 (Y, q, D); endmodule\n";
  }

  @Test
  void outputsChangeAsTheTableAndThePathsSay() {
    Designs designs = new Designs(folder);
    Set<String> seen = new HashSet<>();
    for (int seed = 0; seed < 150; seed++) {
      Random random = new Random(seed);
      boolean sequential = seed % 3 > 0;
      List<Line> table = table(random, sequential);
      // By pin, and by whether the next pin's being 1 is the path's condition.
      int[][][] delays = new int[4][2][];
      StringBuilder sdf = new StringBuilder();
      for (int path = 0; path < 8; path++) {
        delays[path / 2][path % 2] = random.ints(12, 1, 900).toArray();
        String entry =
            "(IOPATH "
                + "ABCD".charAt(path / 2)
                + " Y "
                + Arrays.stream(delays[path / 2][path % 2])
                    .mapToObj(each -> "(" + each + ")")
                    .collect(Collectors.joining())
                + ")";
        sdf.append(
            path % 2 == 0 ? entry : "(COND " + "BCDA".charAt(path / 2) + "===1'b1 " + entry + ")");
      }
      List<String> vectors = new ArrayList<>(List.of("xxxx"));
      StringJoiner expected = new StringJoiner(" ");
      char state = sequential ? 'x' : next(table, "xxx", "xxx", 'x', 0);
      char shown = 'x';
      while (vectors.size() < 80) {
        String before = vectors.get(vectors.size() - 1);
        int pin = random.nextInt(4);
        String after =
            before.substring(0, pin) + pick(random, "0 1 1 0 1 x") + before.substring(pin + 1);
        if (pin < 3 && !after.equals(before)) {
          state = next(table, inverted(before), inverted(after), state, pin);
        }
        char value = after.charAt(3) == '1' ? state : after.charAt(3) == '0' ? 'z' : 'x';
        if (value != shown) {
          int[] path = delays[pin][after.charAt((pin + 1) % 4) == '1' ? 1 : 0];
          expected.add(
              1000 * vectors.size() + path[TRANSITIONS.indexOf("" + shown + value)] + ":" + value);
          seen.add("" + shown + value);
        }
        shown = value;
        vectors.add(after);
      }
      NetlistReader reader =
          designs
              .verilog("module t(input tick, a, b, c, d, output y); m u(y, a, b, c, d); endmodule")
              .clock(Clock.parse("tick"))
              .library(designs.file("m.v", model(table, sequential)));
      designs.withSdf(
          reader, "(CELL (CELLTYPE \"m\") (INSTANCE u) (DELAY (ABSOLUTE " + sdf + ")))");
      assertThat(designs.wave(reader, String.join(" ", vectors)))
          .as("seed %d%n%s%n%s", seed, model(table, sequential), vectors)
          .isEqualTo(expected.toString());
    }
    assertThat(seen).hasSize(12);
  }

  private static String inverted(String vector) {
    return PlainCells.not(vector.charAt(0)) + vector.substring(1);
  }
}
