package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A random scan design with its patterns, and a plain model of both that shares no code with the
 * product. It has chains with inversions, a clock tree, a clock gate, a reset, cells with two
 * outputs, and sometimes a flip-flop on no chain. Values are the characters 0, 1 and x.
 */
final class ScanChip {
  static final String LIBRARY =
      """
      library (l) {
        cell (BUF) { pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; } }
        cell (NAND) { pin (A, B) { direction : input; } pin (Y) { direction : output; function : "!(A&B)"; } }
        cell (AO) { pin (A, B, C) { direction : input; } pin (Y) { direction : output; function : "(A&B)|C"; } }
        cell (HA) { pin (A, B) { direction : input; } pin (Y) { direction : output; function : "A^B"; }
          pin (Z) { direction : output; function : "A&B"; } }
        cell (GATE) { latch (IQ, IQN) { enable : "!A"; data_in : "B|C"; } pin (A, B, C) { direction : input; }
          pin (Y) { direction : output; function : "A&IQ"; } }
        cell (PLAIN) { ff (IQ, IQN) { clocked_on : "A"; next_state : "(B&!C)|(D&C)"; } pin (A, B, C, D) { direction : input; }
          pin (Y) { direction : output; function : "IQ"; } pin (Z) { direction : output; function : "IQN"; } }
        cell (SCAN) { ff (IQ, IQN) { clocked_on : "A"; next_state : "(B&!C)|(D&C)"; clear : "E"; } pin (A, B, C, D, E) { direction : input; }
          pin (Y) { direction : output; function : "IQ"; } pin (Z) { direction : output; function : "IQN"; } }
      }
      """;

  static final List<String> INPUTS = List.of("clk", "rst", "se", "si0", "si1", "a", "b");
  static final List<String> OUTPUTS = List.of("so0", "so1", "y", "z");

  /** Its pins are A, B and so on, and its outputs Y and Z, which drive NAME_y and NAME_z. */
  record Part(String type, String name, List<String> pins) {
    boolean hasTwoOutputs() {
      return type.matches("HA|SCAN|PLAIN");
    }
  }

  /** A tester's cycle: the inputs, where P is a pulse, and which outputs are compared. */
  record Cycle(String inputs, String compared, boolean shifts) {}

  final List<Part> parts = new ArrayList<>();
  final List<Cycle> cycles = new ArrayList<>();
  private final List<String> drivers = new ArrayList<>();
  private final List<String> good;
  private final int length;
  private final Random random;

  /**
   * With {@code isPlain} it has one clock straight from its port, no reset, and one cycle for each
   * vector.
   */
  ScanChip(long seed, boolean isPlain) {
    random = new Random(seed * 7919);
    length = 2 + random.nextInt(3);
    List<String> nets = new ArrayList<>(List.of("a", "b"));
    int flipFlops = 2 * length - 1 + (seed % 4 == 3 ? 1 : 0);
    IntStream.range(0, flipFlops)
        .forEach(i -> nets.addAll(List.of("f" + i + "_y", "f" + i + "_z")));
    for (int i = 0; i < 14; i++) {
      String type = List.of("BUF", "NAND", "AO", "HA").get(random.nextInt(4));
      parts.add(
          new Part(
              type,
              "g" + i,
              Stream.generate(() -> pick(nets))
                  .limit(Map.of("BUF", 1, "AO", 3).getOrDefault(type, 2))
                  .toList()));
      nets.addAll(
          type.equals("HA") ? List.of("g" + i + "_y", "g" + i + "_z") : List.of("g" + i + "_y"));
    }
    parts.add(new Part("BUF", "enable", List.of("se")));
    if (!isPlain) {
      parts.add(new Part("BUF", "tree", List.of("clk")));
      parts.add(new Part("GATE", "gate", List.of("tree_y", pick(nets), "se")));
    }
    for (int i = 0; i < flipFlops; i++) {
      String before =
          i == 0
              ? "si0"
              : i == length
                  ? "si1"
                  : i == 2 * length - 1
                      ? pick(nets)
                      : "f" + (i - 1) + (random.nextBoolean() ? "_y" : "_z");
      List<String> pins =
          List.of(
              isPlain ? "clk" : pick(List.of("clk", "tree_y", "gate_y")),
              pick(nets),
              pick(List.of("se", "enable_y")),
              before,
              "rst");
      parts.add(new Part(isPlain ? "PLAIN" : "SCAN", "f" + i, pins.subList(0, isPlain ? 4 : 5)));
    }
    drivers.addAll(
        List.of("f" + (length - 1) + "_y", "f" + (2 * length - 2) + "_z", "g13_y", "g12_y"));
    for (int pattern = 0, count = isPlain ? 3 : seed % 5 == 0 ? 70 : 6;
        pattern <= count;
        pattern++) {
      cycles.add(new Cycle("00100" + "xx", "0000", false));
      for (int i = 0; i < length; i++) {
        cycles.add(
            new Cycle(
                "P01" + bits(2, isPlain) + "xx", pattern == 0 ? "0000" : mask(2) + "00", true));
      }
      for (int i = random.nextInt(3); i >= 0 && pattern < count; i--) {
        cycles.add(
            new Cycle(
                pick(List.of("P0", "P0", "P0", "P0", "00", "0P")) + "000" + bits(2, isPlain),
                mask(4),
                false));
      }
    }
    if (isPlain) {
      cycles.replaceAll(
          cycle -> new Cycle("P0" + cycle.inputs.substring(2, 5) + bits(2, true), "1111", false));
    }
    good = new Run("", '0', false).outputs();
  }

  private String pick(List<String> some) {
    return some.get(random.nextInt(some.size()));
  }

  private String bits(int count, boolean known) {
    return Stream.generate(() -> !known && random.nextInt(8) == 0 ? "x" : pick(List.of("0", "1")))
        .limit(count)
        .collect(Collectors.joining());
  }

  private String mask(int count) {
    return Stream.generate(() -> random.nextInt(5) == 0 ? "0" : "1")
        .limit(count)
        .collect(Collectors.joining());
  }

  /** Returns the netlist, with a place tied to a level unless it is "". */
  String verilog(String place, int level) {
    BiFunction<String, String, String> wire =
        (reader, net) ->
            reader.equals(place) || place.equals(net.replace("_y", "/Y").replace("_z", "/Z"))
                ? "1'b" + level
                : net;
    StringBuilder text =
        new StringBuilder(
            "module chip (input "
                + String.join(", ", INPUTS)
                + ", output "
                + String.join(", ", OUTPUTS)
                + ");\n");
    for (Part part : parts) {
      text.append(part.type + " " + part.name + " (");
      IntStream.range(0, part.pins.size())
          .forEach(
              pin ->
                  text.append(
                      "."
                          + (char) ('A' + pin)
                          + "("
                          + wire.apply(part.name + "/" + (char) ('A' + pin), part.pins.get(pin))
                          + "), "));
      text.append(
          ".Y("
              + part.name
              + "_y)"
              + (part.hasTwoOutputs() ? ", .Z(" + part.name + "_z));\n" : ");\n"));
    }
    IntStream.range(0, OUTPUTS.size())
        .forEach(
            i ->
                text.append(
                    "assign "
                        + OUTPUTS.get(i)
                        + " = "
                        + wire.apply(OUTPUTS.get(i), drivers.get(i))
                        + ";\n"));
    return text + "endmodule\n";
  }

  /** Returns the patterns, which expect what the model gives. */
  String stil() {

    StringBuilder text =
        new StringBuilder(
            """
            STIL 1.0;
            Signals { clk In; rst In; se In; si0 In; si1 In; a In; b In; so0 Out; so1 Out; y Out; z Out; }
            SignalGroups { pi = 'clk + rst + se + si0 + si1 + a + b'; po = 'so0 + so1 + y + z'; si = 'si0 + si1'; so = 'so0 + so1'; }
            Timing { WaveformTable t { Period '100ns'; Waveforms { pi { 01N { '0ns' D/U/N; } }
              'clk + rst' { P { '0ns' D; '45ns' U; '55ns' D; } } po { LHX { '40ns' L/H/X; } } } } }
            Procedures { load { W t; V { pi = 00100NN; po = XXXX; } Shift { V { clk = P; si = ##; so = ##; } } } }
            Pattern p { W t;
            """);
    IntFunction<String> expected =
        at ->
            IntStream.range(0, 4)
                .mapToObj(
                    i ->
                        cycles.get(at).compared.charAt(i) == '0'
                            ? "X"
                            : "" + "LHX".charAt("01x".indexOf(good.get(at).charAt(i))))
                .collect(Collectors.joining());
    for (int at = 0; at < cycles.size(); at++) {
      if (at + 1 < cycles.size() && cycles.get(at + 1).shifts) {
        int[] shifts = IntStream.rangeClosed(at + 1, at + length).toArray();
        text.append(
            "Call load { si = "
                + Arrays.stream(shifts)
                    .mapToObj(i -> cycles.get(i).inputs.substring(3, 5).replace('x', 'N'))
                    .collect(Collectors.joining(" "))
                + "; so = "
                + Arrays.stream(shifts)
                    .mapToObj(i -> expected.apply(i).substring(0, 2))
                    .collect(Collectors.joining(" "))
                + "; }\n");
        at += length;
      } else {
        text.append(
            "V { pi = "
                + cycles.get(at).inputs.replace('x', 'N')
                + "; po = "
                + expected.apply(at)
                + "; }\n");
      }
    }
    return text + "}\n";
  }

  /** Returns the first cycle in which the model detects a fault, or -1. */
  int detection(String place, int level, boolean isSlow) {

    List<String> faulty = new Run(place, (char) ('0' + level), isSlow).outputs();
    return IntStream.range(0, cycles.size())
        .filter(
            at ->
                IntStream.range(0, 4)
                    .anyMatch(
                        i ->
                            cycles.get(at).compared.charAt(i) == '1'
                                && good.get(at).charAt(i) + faulty.get(at).charAt(i) == '0' + '1'))
        .findFirst()
        .orElse(-1);
  }

  private final class Run {
    private final String place;
    private final char level;
    private final boolean isSlow;
    private final Map<String, Character> values = new HashMap<>();
    private final Map<String, String> stored = new HashMap<>();
    private final Map<String, String> before = new HashMap<>();

    /**
     * The level that the faulty line cannot leave, the other if it is free, or x; and what drives
     * it.
     */
    private char hold;

    private char driven;

    Run(String place, char level, boolean isSlow) {
      this.place = place;
      this.level = level;
      this.isSlow = isSlow;
    }

    private char through(String line, char value) {
      if (!line.equals(place)) {
        return value;
      }
      driven = value;
      return level == '0' ? mux(hold, value, '0') : mux(hold, '1', value);
    }

    List<String> outputs() {
      List<String> rows = new ArrayList<>();
      char launched = not(level);
      for (Cycle cycle : cycles) {
        hold = !isSlow ? level : cycle.shifts ? not(level) : launched;
        settle(cycle.inputs.replace('P', '0'));
        rows.add(
            IntStream.range(0, 4)
                .mapToObj(i -> "" + through(OUTPUTS.get(i), values.get(drivers.get(i))))
                .collect(Collectors.joining()));
        launched = cycle.shifts ? not(level) : driven;
        settle(cycle.inputs.replace('P', '1'));
        settle(cycle.inputs.replace('P', '0'));
      }
      return rows;
    }

    private void settle(String inputs) {
      IntStream.range(0, inputs.length())
          .forEach(i -> values.put(INPUTS.get(i), through(INPUTS.get(i), inputs.charAt(i))));
      for (int step = 0; step < 3; step++) {
        parts.stream()
            .filter(part -> part.name.startsWith("f"))
            .forEach(part -> show(part, stored.getOrDefault(part.name, "01")));
        parts.stream()
            .filter(part -> !part.name.startsWith("f"))
            .forEach(
                part ->
                    show(
                        part,
                        evaluate(part.type, pins(part), stored.getOrDefault(part.name, "01"))));
        for (Part part : parts) {
          store(part, step == 0);
        }
      }
    }

    private String pins(Part part) {
      return IntStream.range(0, part.pins.size())
          .mapToObj(
              i -> "" + through(part.name + "/" + (char) ('A' + i), values.get(part.pins.get(i))))
          .collect(Collectors.joining());
    }

    private void show(Part part, String outputs) {
      IntStream.range(0, outputs.length())
          .forEach(
              i ->
                  values.put(
                      part.name + "_" + "yz".charAt(i),
                      through(part.name + "/" + "YZ".charAt(i), outputs.charAt(i))));
    }

    private void store(Part part, boolean isFirst) {
      String pins = pins(part) + "00000";
      String old = before.getOrDefault(part.name, "1" + pins.substring(1));
      char value = stored.getOrDefault(part.name, "01").charAt(0);
      if (part.type.equals("GATE")) {
        value = mux(pins.charAt(0), value, mux(pins.charAt(1), '1', pins.charAt(2)));
      } else {
        String data = isFirst ? old : pins;
        char edge = old.charAt(0) == pins.charAt(0) ? '0' : mux(old.charAt(0), '0', pins.charAt(0));
        value =
            mux(
                pins.charAt(4),
                '0',
                mux(edge, mux(data.charAt(2), data.charAt(3), data.charAt(1)), value));
      }
      stored.put(part.name, "" + value + not(value));
      before.put(part.name, pins);
    }
  }

  private static String evaluate(String type, String pins, String stored) {
    char a = pins.charAt(0);
    char b = type.equals("GATE") ? stored.charAt(0) : pins.charAt(Math.min(1, pins.length() - 1));
    char both = mux(a, b, '0');
    return switch (type) {
      case "BUF" -> "" + a;
      case "NAND" -> "" + not(both);
      case "AO" -> "" + mux(both, '1', pins.charAt(2));
      case "HA" -> "" + mux(a, not(b), b) + both;
      default -> "" + both;
    };
  }

  private static char not(char value) {
    return mux(value, '0', '1');
  }

  private static char mux(char selector, char whenOne, char whenZero) {
    return selector == '1' || whenOne == whenZero ? whenOne : selector == '0' ? whenZero : 'x';
  }
}
