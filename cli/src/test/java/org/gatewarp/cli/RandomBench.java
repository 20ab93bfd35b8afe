package org.gatewarp.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A random netlist under a random testbench, without the races that IEEE 1364 leaves open.
 *
 * <p>Times are in picoseconds. Clocks move at multiples of 4, and every gate's delay is one. A
 * flip-flop's delay is 1 more and data comes at 2 more, so neither meets an edge. Storage without a
 * delay assigns with {@code <=}, and then the clocks take no time.
 */
final class RandomBench {
  static final String LIBRARY =
      """
      `timescale 1ns/1ps
      primitive store (q, d, ck, rn); output q; reg q; input d, ck, rn;
        table
          0 r ? : ? : 0;  1 r 1 : ? : 1;  ? ? 0 : ? : 0;  ? n 1 : ? : -;  * ? 1 : ? : -;  ? ? (?1) : ? : -;
          0 p 1 : 0 : 0;  1 p 1 : 1 : 1;
        endtable
      endprimitive
      primitive choose (y, a, b, s); output y; input a, b, s;
        table 0 ? 0 : 0;  1 ? 0 : 1;  ? 0 1 : 0;  ? 1 1 : 1;  0 0 ? : 0;  1 1 ? : 1; endtable
      endprimitive
      module counter (input tick, input d, output reg q);
        integer count = 0;
        always @(posedge tick) begin count = count + (d === 1'b1); q <= #0.005 count[0]; end
      endmodule
      `celldefine
      module TIE (output HI); pullup (HI); endmodule
      module DRIVE (output Z, input A, input E); bufif1 (Z, A, E); endmodule
      `endcelldefine
      """;

  private static final List<String> GATES = List.of("and", "nand", "or", "nor", "xor", "xnor");
  private static final int PERIOD = 100_000;
  private static final int CYCLES = 24;
  private static final int OUTPUTS = 6;

  final String top;
  final StringBuilder cells = new StringBuilder();
  final StringBuilder netlist = new StringBuilder();
  final StringBuilder bench = new StringBuilder();

  private final int seed;
  private final Random random;
  private final boolean slowGates;
  private final boolean slowStorage;
  private final boolean paths;
  private final boolean powered;
  private final List<String> nets = new ArrayList<>(List.of("a[0]", "a[1]", "a[2]", "a[3]"));

  /**
   * Icarus shows a further change within a path's delay early, so paths start only at these, and at
   * one flip-flop.
   */
  private final List<String> calm =
      new ArrayList<>(List.of("a[0]", "a[1]", "a[2]", "a[3]", "clk", "en"));

  private final List<String> clocks = new ArrayList<>(List.of("clk"));
  private final StringBuilder body = new StringBuilder();
  private int names;

  /** {@code specify} says whether Icarus will be given {@code -gspecify}. */
  RandomBench(int seed, boolean specify) {
    this.seed = seed;
    random = new Random(seed * 7919L + 1);
    top = "chip" + seed;
    paths = specify && random.nextBoolean();
    slowGates = paths || random.nextBoolean();
    slowStorage = random.nextInt(3) > 0;
    powered = random.nextInt(4) == 0;
    build();
    drive();
  }

  private String any(List<String> all) {
    return all.get(random.nextInt(all.size()));
  }

  private String time(int remainder) {
    return String.format(Locale.ROOT, "%.3f", (4 * (1 + random.nextInt(200)) + remainder) / 1000.0);
  }

  private String delay(int remainder) {
    return random.nextBoolean()
        ? "#" + time(remainder)
        : "#(" + time(remainder) + ", " + time(remainder) + ")";
  }

  private String wire() {
    String name = random.nextInt(5) == 0 ? "\\n." + names++ + " " : "n" + names++;
    body.append("  wire ").append(name).append(";\n");
    return name;
  }

  /** Defines a model with the pins Y and some of A, B and C, and places it. */
  private void place(String statements, String output, String... inputs) {
    String type = "CELL" + seed + "_" + names++;
    StringBuilder pins = new StringBuilder(".Y(" + output + ")");
    cells.append("module " + type + " (output Y");
    for (int i = 0; i < inputs.length; i++) {
      cells.append(", input " + "ABC".charAt(i));
      pins.append(", ." + "ABC".charAt(i) + "(" + inputs[i] + ")");
    }
    cells
        .append(powered ? ", input VPWR, input VGND" : "")
        .append(");\n  " + statements + "\nendmodule\n");
    body.append(
        "  "
            + type
            + " u"
            + names++
            + " ("
            + pins
            + (powered ? ", .VPWR(VPWR), .VGND(VGND)" : "")
            + ");\n");
  }

  private String gate(String word, boolean slow, String... inputs) {
    String output = wire();
    String pins = inputs.length == 1 ? "A" : "A, B";
    if (slow
        && paths
        && calm.containsAll(List.of(inputs))
        && Stream.of(inputs).filter(net -> net.contains("n") && !net.equals("en")).count() < 2) {
      place(
          word
              + " (Y, "
              + pins
              + "); specify (A => Y) = ("
              + time(0)
              + ", "
              + time(0)
              + "); "
              + (inputs.length == 1 ? "" : "(B => Y) = " + time(0) + ";")
              + " endspecify",
          output,
          inputs);
    } else if (powered) {
      place(
          word + " (n, " + pins + "); and " + (slow ? delay(0) : "") + " (Y, n, VPWR);",
          output,
          inputs);
    } else if (random.nextBoolean()) {
      place(word + " " + (slow ? delay(0) : "") + " (Y, " + pins + ");", output, inputs);
    } else {
      body.append(
          "  "
              + word
              + " "
              + (slow ? delay(0) : "")
              + " ("
              + output
              + ", "
              + String.join(", ", inputs)
              + ");\n");
    }
    return output;
  }

  private String logic() {
    String one = any(nets);
    String other = any(nets);
    int sort = random.nextInt(12);
    if (one.equals(other) || sort == 0) {
      return gate(any(List.of("buf", "not")), slowGates, one);
    }
    if (sort > 4) {
      return gate(any(GATES), slowGates, one, other);
    }
    String output = wire();
    String delay = slowGates ? delay(0) : "";
    switch (sort) {
      case 1 -> place("choose " + delay + " (Y, A, B, C);", output, one, other, "rn");
      case 2 ->
          body.append(
              "  assign "
                  + delay
                  + " "
                  + output
                  + " = "
                  + one
                  + " "
                  + any(List.of("&", "|", "^"))
                  + " "
                  + other
                  + ";\n");
      case 3 -> place("nand " + delay + " (n, A, B); not (Y, n);", output, one, other);
      default -> {
        String part = "part" + seed + "_" + names++;
        netlist.append(
            "module "
                + part
                + " (input a, b, output y); wire m; xor "
                + delay
                + " (m, a, b); not "
                + delay
                + " (y, m); endmodule\n");
        body.append(
            "  " + part + " u" + names++ + " (" + one + ", " + other + ", " + output + ");\n");
      }
    }
    return output;
  }

  private void store(String output) {
    String clock = any(clocks);
    String data = gate("buf", slowGates, any(nets));
    if (random.nextInt(8) == 0 && slowStorage) {
      body.append("  counter u" + names++ + " (" + clock + ", " + data + ", " + output + ");\n");
    } else if (slowStorage) {
      place(
          "store " + delay(1) + " (q, A, B, C); " + any(List.of("buf", "not")) + " (Y, q);",
          output,
          data,
          clock,
          "rn");
    } else {
      String edge = any(List.of("posedge", "posedge", "negedge"));
      String state = "r" + names++;
      body.append(
          "  reg "
              + state
              + "; assign "
              + output
              + " = "
              + state
              + ";\n  always @("
              + edge
              + " "
              + clock
              + switch (random.nextInt(3)) {
                case 0 -> ") ";
                case 1 ->
                    " or negedge rn) if (!rn) " + state + " <= " + random.nextInt(2) + "; else ";
                default ->
                    " or negedge rn) if (!rn) " + state + " <= 0; else if (" + any(nets) + ") ";
              }
              + state
              + " <= "
              + data
              + ";\n");
    }
  }

  private void build() {
    boolean slowClocks = slowStorage && slowGates;
    for (int i = random.nextInt(5), gated = random.nextInt(5); i > 0; i--) {
      clocks.add(
          i == gated
              ? gate("and", slowClocks, any(clocks), "en")
              : gate(any(List.of("buf", "buf", "not")), slowClocks, any(clocks)));
    }
    List<String> states = Stream.generate(this::wire).limit(1 + random.nextInt(6)).toList();
    nets.addAll(states);
    calm.addAll(slowStorage ? states : List.of());
    nets.add(gate("buf", slowGates, "pad"));
    if (random.nextInt(3) == 0) {
      nets.add(wire());
      body.append("  TIE u" + names++ + " (" + nets.get(nets.size() - 1) + ");\n");
    }
    body.append(
        "  wire inner; buf " + (slowGates ? delay(0) : "") + " (inner, " + logic() + ");\n");
    nets.add("inner");
    for (int i = 0, count = OUTPUTS + random.nextInt(30); i < count; i++) {
      nets.add(logic());
      if (i < OUTPUTS - 1) {
        body.append("  assign y[" + i + "] = " + nets.get(nets.size() - 1) + ";\n");
        nets.add("y[" + i + "]");
      }
    }
    states.forEach(this::store);
    body.append(
        "  assign y["
            + (OUTPUTS - 1)
            + "] = "
            + any(nets)
            + ";\n  assign q = "
            + any(states)
            + ";\n");
    body.append("  buf (forwarded, " + any(clocks) + ");\n");
    body.append(
        "  "
            + any(List.of("bufif1", "DRIVE", "notif0 (weak0, weak1)"))
            + " out (pad, "
            + any(states)
            + ", a[3]);\n");
    body.append(any(List.of("", "  pullup (pad);\n", "  pulldown (pad);\n")));
    netlist.append(
        "module "
            + top
            + " (input clk, rn, en, input [3:0] a, inout pad, output ["
            + (OUTPUTS - 1)
            + ":0] y, output q, forwarded, input VPWR, VGND);\n"
            + body
            + "endmodule\n");
  }

  private String bits(int count) {
    return count
        + "'b"
        + Stream.generate(() -> random.nextInt(40) == 0 ? "x" : "" + random.nextInt(2))
            .limit(count)
            .collect(Collectors.joining());
  }

  private void at(int cycle, int offset, String statement) {
    bench.append("  initial #" + (cycle * PERIOD + offset) + " " + statement + ";\n");
  }

  private void drive() {
    boolean peeks = random.nextInt(3) == 0;
    String watched = "clk, a, pad, y, q, forwarded, taken" + (peeks ? ", dut.inner" : "");
    bench.append(
        "module tb"
            + seed
            + ";\n  reg clk, rn, en, outside = 1'bz, taken; reg [3:0] a; wire pad = outside; wire ["
            + (OUTPUTS - 1)
            + ":0] y; wire q, forwarded;\n");
    bench.append(
        "  "
            + top
            + " dut (clk, rn, en, a, pad, y, q, forwarded, 1'b1, 1'b0);\n"
            + "  always @(posedge forwarded) taken <= q;\n");
    bench.append(
        "  always @("
            + watched
            + ") $strobe(\""
            + seed
            + " %0d "
            + "%b ".repeat(peeks ? 8 : 7)
            + "\", $time, "
            + watched
            + ");\n");
    at(0, 2, "rn = 0");
    at(0, 10_000, "en = 1");
    at(0, 20_000, "clk = 0");
    for (int cycle = 1; cycle < CYCLES; cycle++) {
      at(cycle, 0, "clk = " + (random.nextInt(40) == 0 ? "1'bx" : "1"));
      at(cycle, PERIOD / 2, "clk = 0");
      at(cycle, 20_002, "a = " + bits(4));
      if (!slowStorage && random.nextInt(4) == 0) {
        at(cycle, 0, "a <= " + bits(4));
      }
      if (random.nextInt(3) == 0) {
        at(cycle, 30_002, "a[0] = !a[0]");
        at(cycle, 30_003 + 4 * random.nextInt(150), "a[0] = !a[0]");
      }
      at(cycle, 60_002, "outside = " + any(List.of("1'bz", "1'bz", "0", "1")));
      at(cycle, random.nextBoolean() ? 40_000 : 70_000, "en = " + (random.nextInt(3) > 0 ? 1 : 0));
      at(cycle, 80_002, "rn = " + (cycle > 1 && random.nextInt(12) > 0 ? 1 : 0));
      if (peeks && seed % 100 < 50 && random.nextInt(6) == 0) {
        at(
            cycle,
            90_002,
            random.nextBoolean() ? "force dut.inner = " + bits(1) : "release dut.inner");
      }
    }
    bench.append("endmodule\n");
  }
}
