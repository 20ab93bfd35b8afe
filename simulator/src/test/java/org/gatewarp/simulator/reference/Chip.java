package org.gatewarp.simulator.reference;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;

/** A design in the cells of {@code chips/cells.lib}, and a run of it, as plain data. */
public record Chip(
    List<Part> parts,
    List<String> outputs,
    List<Wave> clocks,
    List<String> vectors,
    int period,
    char init,
    Set<RandomChips.Feature> features) {
  /** The vector columns. */
  public static final List<String> INPUTS = List.of("rn", "sn", "i0", "i1", "i2");

  /**
   * The checks of a rising flip-flop, where there are delays.
   *
   * @param conditional whether setup and hold need C at the earlier event, and D at the later
   */
  record Limits(
      int setup, int hold, int recovery, int removal, int width, int period, boolean conditional) {
    static Limits of(Part part) {
      Random random = new Random(Arrays.deepHashCode(part.delays));
      int setup = random.nextInt(16) - 4;
      int hold = Math.max(random.nextInt(12) - 6, 2 - setup);
      int most = setup < 0 ? 1 : 6;
      int unit = part.unit;
      return new Limits(
          unit * setup,
          unit * hold,
          unit * random.nextInt(most),
          unit * random.nextInt(most),
          unit * random.nextInt(10),
          unit * random.nextInt(20),
          random.nextBoolean());
    }

    String sdf() {
      return "(SETUPHOLD B (posedge A) (%d) (%d) %s) %s (WIDTH (posedge A) (%d)) (PERIOD (posedge A) (%d))"
          .formatted(
              setup,
              hold,
              conditional ? "(SCOND C) (CCOND D == 1'b1)" : "",
              setup < 0
                  ? ""
                  : "(RECREM (posedge C) (posedge A) (" + recovery + ") (" + removal + "))",
              width,
              period);
    }

    /** Returns how late the storage sees a pin, so that its edge lies within the window. */
    int lag(int pin) {
      return pin == 1 ? Math.max(0, -hold) : setup < 0 ? 1 - setup : 0;
    }
  }

  /**
   * An instance, named for its first output. Gates come after the gates that they read.
   *
   * @param delays for each pin: the path's rise and fall, and the wire's delay. Two more are the
   *     rise and fall of a path that counts in its place unless the next pin is 0.
   * @param unit what the limits of its checks are multiples of
   */
  public record Part(String type, String name, List<String> pins, int[][] delays, int unit) {
    public Part(String type, String name, List<String> pins, int[][] delays) {
      this(type, name, pins, delays, 1);
    }

    public boolean stores() {
      return type.matches("RISE|FALL|LATCH|GATE");
    }

    public boolean isFlipFlop() {
      return type.matches("RISE|FALL");
    }

    public List<String> outputs() {
      return type.equals("RISE") ? List.of(name, name + "n") : List.of(name);
    }
  }

  /** A clock port. */
  public record Wave(String port, int period, int offset) {
    int edgeAfter(int time) {
      int phase = Math.floorMod(time - offset, period);
      return time - phase + (phase < period / 2 ? period / 2 : period);
    }

    char at(int time) {
      return time >= period + offset && (time - offset) % period < period / 2 ? '1' : '0';
    }
  }

  /** Returns a file of the cell library. */
  public static Path library(String name, Path folder) throws IOException {
    try (InputStream in = Chip.class.getResourceAsStream("/chips/" + name)) {
      return Files.write(folder.resolve(name), in.readAllBytes());
    }
  }

  /** Returns the same with other parts and outputs. */
  public Chip with(List<Part> otherParts, List<String> otherOutputs) {
    return new Chip(otherParts, otherOutputs, clocks, vectors, period, init, features);
  }

  public String verilog() {
    StringBuilder text = new StringBuilder("module chip(input ");
    clocks.forEach(clock -> text.append(clock.port + ", "));
    text.append(String.join(", ", INPUTS) + ", output [0:" + (outputs.size() - 1) + "] out);\n");
    text.append("wire one = 1'b1, zero = 1'b0;\n");
    parts.forEach(part -> text.append("wire " + String.join(", ", part.outputs()) + ";\n"));
    for (Part part : parts) {
      text.append(part.type + " u" + part.name + "(");
      for (int pin = 0; pin < part.pins.size(); pin++) {
        text.append("." + (char) ('A' + pin) + "(" + part.pins.get(pin) + "), ");
      }
      text.append(
          ".Y("
              + part.name
              + ")"
              + (part.outputs().size() > 1 ? ", .Z(" + part.name + "n)" : "")
              + ");\n");
    }
    return text + "assign out = {" + String.join(", ", outputs) + "};\nendmodule\n";
  }

  private String sdf() {
    StringBuilder text = new StringBuilder("(DELAYFILE (TIMESCALE 1ps)\n");
    for (Part part : parts) {
      text.append(
          "(CELL (CELLTYPE \"" + part.type + "\") (INSTANCE u" + part.name + ") (DELAY (ABSOLUTE");
      for (int pin = 0; pin < part.pins.size(); pin++) {
        int[] delays = part.delays[pin];
        char name = (char) ('A' + pin);
        for (String output : List.of("Y", "Z").subList(0, part.outputs().size())) {
          text.append(
              " (IOPATH " + name + " " + output + " (" + delays[0] + ") (" + delays[1] + "))");
        }
        if (delays.length > 3) {
          text.append(
              " (COND %c == 1'b1 (IOPATH %c Y (%d) (%d)))"
                  .formatted('A' + (pin + 1) % part.pins.size(), name, delays[3], delays[4]));
        }
        text.append(" (PORT " + name + " (" + delays[2] + "))");
      }
      text.append("))");
      if (part.type.equals("RISE")) {
        text.append(" (TIMINGCHECK " + Limits.of(part).sdf() + ")");
      }
      text.append(")\n");
    }
    return text + ")";
  }

  /** Writes the design into a folder, and returns a reader of it. */
  public NetlistReader reader(Path folder, boolean delays) throws IOException {
    NetlistReader reader =
        new NetlistReader(List.of(Files.writeString(folder.resolve("chip.v"), verilog())))
            .liberty(library("cells.lib", folder));
    clocks.forEach(
        clock ->
            reader.clock(
                new Clock(clock.port, clock.period == period ? 0 : clock.period, clock.offset)));
    return delays
        ? reader.sdf(Files.writeString(folder.resolve("chip.sdf"), sdf()), NetlistReader.Corner.TYP)
        : reader;
  }

  public byte initValue() {
    return (byte) "01x".indexOf(init);
  }

  public Simulation simulation(Netlist netlist) {
    return Simulation.of(netlist, Stimulus.of(vectors)).period(period).init(initValue());
  }
}
