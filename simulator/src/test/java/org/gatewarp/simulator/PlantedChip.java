package org.gatewarp.simulator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.corner.internal.Replay;

/**
 * A random chip that meets its timing, and into which one fault can be planted. Flip-flop {@code
 * f3} has the clock buffer {@code c3}, and takes the gate {@code x3}. That gate mixes the flip-flop
 * before with an input or another, so every path is used. Times are picoseconds.
 */
public final class PlantedChip {
  public static final int PERIOD = 4000;
  public static final int SETUP = 80;
  public static final int HOLD = 30;

  private static final String LIBRARY =
      """
      library (planted) {
        delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);
        input_threshold_pct_rise : 50; input_threshold_pct_fall : 50;
        output_threshold_pct_rise : 50; output_threshold_pct_fall : 50;
        slew_lower_threshold_pct_rise : 20; slew_lower_threshold_pct_fall : 20;
        slew_upper_threshold_pct_rise : 80; slew_upper_threshold_pct_fall : 80;
        cell (BUF) {
          pin (A) { direction : input; }
          pin (Y) { direction : output; function : "A";
            timing () { related_pin : "A"; timing_sense : positive_unate; DELAYS } }
        }
        cell (XOR2) {
          pin (A) { direction : input; }
          pin (B) { direction : input; }
          pin (Y) { direction : output; function : "A ^ B";
            timing () { related_pin : "A"; timing_sense : non_unate; DELAYS }
            timing () { related_pin : "B"; timing_sense : non_unate; DELAYS } }
        }
        cell (DFF) {
          ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }
          pin (CK) { direction : input; clock : true; }
          pin (D) { direction : input;
            timing () { related_pin : "CK"; timing_type : setup_rising; LIMITS }
            timing () { related_pin : "CK"; timing_type : hold_rising; LIMITS } }
          pin (Q) { direction : output; function : "IQ";
            timing () { related_pin : "CK"; timing_type : rising_edge; DELAYS } }
        }
      }
      """
          .replace("DELAYS", tables("cell_rise", "cell_fall", "rise_transition", "fall_transition"))
          .replace("LIMITS", tables("rise_constraint", "fall_constraint"));

  /** What is planted. */
  public enum Fault {
    NONE,
    SLOW_WIRE,
    SWALLOWING_WIRE,
    SKEW,
    SLOW_CELL
  }

  public final int size;
  public final int victim;

  /**
   * The delays of each flip-flop's clock buffer, of itself, of its gate, and of the wire from that.
   */
  public final int[] clocks;

  public final int[] flops;
  public final int[] gates;
  public final int[] wires;

  /** The flip-flop on each gate's second pin, or -1 for the input. */
  public final int[] others;

  private final Random random;

  public PlantedChip(long seed, Fault fault) {
    random = new Random(seed * 1_000_003);
    size = 5 + random.nextInt(8);
    victim = 1 + random.nextInt(size - 1);
    clocks = random.ints(size, 400, 500).toArray();
    flops = random.ints(size, 200, 300).toArray();
    gates = random.ints(size, 100, 200).toArray();
    wires = random.ints(size, 5, 90).toArray();
    others = new int[size];
    do {
      Arrays.setAll(others, i -> i < 2 || random.nextInt(4) == 0 ? -1 : random.nextInt(i - 1));
    } while (!usesEveryPath(fault));
    wires[victim] =
        fault == Fault.SLOW_WIRE
            ? PERIOD - 100
            : fault == Fault.SWALLOWING_WIRE ? 9 * PERIOD : wires[victim];
    clocks[victim] += fault == Fault.SKEW ? 1000 : 0;
    gates[victim] = fault == Fault.SLOW_CELL ? PERIOD - 50 : gates[victim];
  }

  /**
   * Whether each pin of each gate at times changes alone. Some wirings keep two flip-flops equal.
   */
  private boolean usesEveryPath(Fault fault) {
    Random inputs = new Random(0);
    BitSet used = new BitSet();
    int[] stored = new int[size];
    int[] pins = new int[size];
    for (int cycle = 0; cycle < 100; cycle++) {
      int input = inputs.nextInt(2);
      for (int i = 0; i < size; i++) {
        int row = stored[before(i)] << 1 | (others[i] < 0 ? input : stored[others[i]]);
        used.set(4 * i + (row ^ pins[i]));
        pins[i] = row;
      }
      Arrays.setAll(stored, i -> Integer.bitCount(pins[i]) & 1);
      if (fault == Fault.SKEW) {
        stored[victim] =
            stored[before(victim)] ^ (others[victim] < 0 ? input : stored[others[victim]]);
      }
    }
    return IntStream.range(0, size).allMatch(i -> used.get(4 * i + 1) && used.get(4 * i + 2));
  }

  private static String tables(String... names) {
    return Stream.of(names)
        .map(name -> name + " (scalar) { values (\"0.1\"); }")
        .collect(Collectors.joining(" "));
  }

  public int before(int flop) {
    return (flop + size - 1) % size;
  }

  /**
   * Writes chip.v, cells.lib, chip.sdf, and inputs.vcd, whose input changes so long after each
   * edge.
   */
  public void write(Path folder, int cycles, int inputTime) throws IOException {
    StringBuilder verilog =
        new StringBuilder("module chip (clk, in, out);\ninput clk, in;\noutput out;\n");
    StringBuilder sdf =
        new StringBuilder(
            "(DELAYFILE (SDFVERSION \"3.0\") (DESIGN \"chip\") (DIVIDER /) (TIMESCALE 1ps)\n");
    IntStream.range(0, size).forEach(i -> verilog.append("wire k%d, d%<d, q%<d;\n".formatted(i)));
    for (int i = 0; i < size; i++) {
      verilog.append(
          "BUF c%d (.A(clk), .Y(k%<d));\nDFF f%<d (.CK(k%<d), .D(d%<d), .Q(q%<d));\n".formatted(i));
      verilog.append(
          "XOR2 x%d (.Y(d%<d), .A(q%d), .B(%s));\n"
              .formatted(i, before(i), others[i] < 0 ? "in" : "q" + others[i]));
      sdf.append(cell("BUF", "c" + i, "(IOPATH A Y (%d))".formatted(clocks[i]), ""));
      sdf.append(
          cell("XOR2", "x" + i, "(IOPATH A Y (%d)) (IOPATH B Y (%<d))".formatted(gates[i]), ""));
      sdf.append(cell("chip", "", "(INTERCONNECT x%d/Y f%<d/D (%d))".formatted(i, wires[i]), ""));
      sdf.append(
          cell(
              "DFF",
              "f" + i,
              "(IOPATH (posedge CK) Q (%d))".formatted(flops[i]),
              "(TIMINGCHECK (SETUP D (posedge CK) (%d)) (HOLD D (posedge CK) (%d)))"
                  .formatted(SETUP, HOLD)));
    }
    Files.writeString(folder.resolve("chip.v"), verilog + "BUF o (.A(q0), .Y(out));\nendmodule\n");
    Files.writeString(
        folder.resolve("chip.sdf"), sdf + cell("BUF", "o", "(IOPATH A Y (100))", "") + ")\n");
    Files.writeString(folder.resolve("cells.lib"), LIBRARY);
    TreeMap<Long, String> changes = new TreeMap<>(Map.of(0L, "0! 0%"));
    for (long edge = PERIOD; edge <= (long) cycles * PERIOD; edge += PERIOD) {
      changes.merge(edge, " 1!", String::concat);
      changes.merge(edge + inputTime, " " + random.nextInt(2) + "%", String::concat);
      changes.merge(edge + PERIOD / 2, " 0!", String::concat);
    }
    StringBuilder dump =
        new StringBuilder(
            "$timescale 1ps $end $scope module chip $end $var wire 1 ! clk $end $var wire 1 % in"
                + " $end $upscope $end $enddefinitions $end\n");
    changes.forEach(
        (time, values) -> dump.append('#').append(time).append(' ').append(values).append('\n'));
    Files.writeString(folder.resolve("inputs.vcd"), dump);
  }

  private static String cell(String type, String instance, String delays, String checks) {
    return "(CELL (CELLTYPE \"%s\") (INSTANCE %s) (DELAY (ABSOLUTE %s)) %s)\n"
        .formatted(type, instance, delays, checks);
  }

  /** Returns the replay of what it has written. */
  public static Replay replay(Path folder, List<InputDelay> delays) {
    Supplier<NetlistReader> reader =
        () ->
            new NetlistReader(List.of(folder.resolve("chip.v")))
                .liberty(folder.resolve("cells.lib"))
                .timedInputs();
    Path dump = folder.resolve("inputs.vcd");
    return new Replay(
        reader.get().read(),
        new DumpReplay(dump, ""),
        reader.get().addSdf(null, folder.resolve("chip.sdf")).read(),
        new DumpReplay(dump, "", delays),
        PERIOD,
        Logic.ZERO,
        new long[0]);
  }
}
