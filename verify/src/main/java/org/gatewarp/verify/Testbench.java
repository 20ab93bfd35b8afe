package org.gatewarp.verify;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.internal.run.Stepper;

/**
 * Drives a netlist from Java, a cycle at a time, with full timing. Set inputs, {@link #step}, and
 * read any net as it is at the end of that cycle. Inputs start at 0 and keep their values.
 */
public final class Testbench {
  private final Netlist netlist;
  private final Stepper run;
  private final byte[] inputs;
  private final Map<String, int[]> buses = new HashMap<>();

  /**
   * Starts before cycle 0, with every flip-flop due to take the {@link Logic} value {@code init}.
   */
  public Testbench(Netlist netlist, long period, byte init) {
    this.netlist = netlist;

    inputs = new byte[netlist.inputCount()];
    run = new Stepper(netlist, period, init);
  }

  /** Loads a netlist, with the default period and flip-flops at 0. */
  public static Testbench load(Path file) {
    Netlist netlist = Netlist.read(file);
    return new Testbench(netlist, netlist.defaultPeriod(), Logic.ZERO);
  }

  /** Sets an input, or a bus of inputs whose lowest index is its lowest bit, for the next step. */
  public Testbench set(String input, long value) {
    int[] columns = netlist.inputColumns(input);
    if (columns.length < Long.SIZE && value >>> columns.length != 0) {
      throw new InputException(value + " does not fit the " + columns.length + " bits of " + input);
    }
    for (int bit = 0; bit < columns.length; bit++) {
      inputs[columns[bit]] = (byte) (bit < Long.SIZE ? value >>> bit & 1 : 0);
    }
    return this;
  }

  /** Sets an input, or a bus of inputs, to x. */
  public Testbench setUnknown(String input) {
    Arrays.stream(netlist.inputColumns(input)).forEach(column -> inputs[column] = Logic.X);
    return this;
  }

  /**
   * Runs one cycle: the clock edge, unless it is the first, and then the inputs as they are set.
   */
  public Testbench step() {
    run.step(inputs);
    return this;
  }

  /** Runs several cycles on the same inputs. */
  public Testbench step(int count) {
    for (int i = 0; i < count; i++) {
      step();
    }
    return this;
  }

  /** Returns how many cycles have run. */
  public long cycles() {
    return run.cycles();
  }

  /** Returns any net or bus as text of 0, 1 and x, highest bit first. */
  public String bits(String name) {
    return run.bits(buses.computeIfAbsent(name, netlist::bus));
  }

  /**
   * Returns any net, or a bus of up to 64, as a number.
   *
   * @throws IllegalStateException if a bit is x
   */
  public long get(String name) {
    String bits = bits(name);
    if (bits.contains("x")) {
      throw new IllegalStateException(name + " is " + bits + " after " + cycles() + " cycles");
    }
    return Long.parseUnsignedLong(bits, 2);
  }
}
