package org.gatewarp.verify;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Recording;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/**
 * Drives a netlist from Java, a cycle at a time, with full timing. Set inputs, {@link #step}, and
 * read any net as it is at the end of that cycle. Inputs start at 0 and keep their values. {@link
 * #advance} steps in time instead.
 */
public final class Testbench implements AutoCloseable {
  private final Netlist netlist;
  private final Stepper run;
  private final byte[] inputs;
  private final Map<String, int[]> buses = new HashMap<>();
  private final long period;
  private final List<Violation> violations = new ArrayList<>();
  private final List<ChangeListener> listeners = new ArrayList<>();
  private final Map<ResultFile, Runnable> files = new LinkedHashMap<>();
  private @Nullable Recording recording;
  private boolean closed;

  /**
   * Starts before cycle 0, with every flip-flop due to take the {@link Logic} value {@code init}.
   */
  public Testbench(Netlist netlist, long period, byte init) {
    this.netlist = netlist;
    this.period = period;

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

  /** The same for a bus of any width. */
  public Testbench set(String input, BigInteger value) {
    int[] columns = netlist.inputColumns(input);
    if (value.signum() < 0 || value.bitLength() > columns.length) {
      throw new InputException(value + " does not fit the " + columns.length + " bits of " + input);
    }
    IntStream.range(0, columns.length)
        .forEach(bit -> inputs[columns[bit]] = value.testBit(bit) ? Logic.ONE : Logic.ZERO);
    return this;
  }

  /**
   * Adds a listener to the nets' changes, before the first step. It has had all of them once this
   * is closed.
   */
  public Testbench onChanges(ChangeListener listener) {
    requireUnstarted();
    listeners.add(listener);
    return this;
  }

  /**
   * Writes all nets' waveforms, as FST if the name ends in {@code .fst} and otherwise as VCD. The
   * file appears when this is closed.
   */
  public Testbench waves(Path file) {
    requireUnstarted();
    ResultFile result = ResultFile.create(file);
    FstWriter fst =
        file.toString().endsWith(".fst")
            ? new FstWriter(netlist, result.stream(), file.toString(), VcdWriter.Selection.ALL)
            : null;
    files.put(result, fst == null ? () -> {} : () -> result.rewriteStart(fst.header()));
    return onChanges(
        fst == null
            ? new VcdWriter(
                netlist, result.stream(), file.toString(), VcdWriter.Selection.ALL, true)
            : fst);
  }

  private void requireUnstarted() {
    if (recording != null) {
      throw new IllegalStateException("waveforms must be asked for before the first step");
    }
  }

  private Recording recording() {
    if (closed) {
      throw new IllegalStateException("the testbench is closed");
    }
    if (recording == null) {
      recording = new Recording(netlist, period, listeners, false, violations::add);
      run.listen(recording);
    }
    return recording;
  }

  /**
   * Runs some ticks. The inputs take their values at once, or as {@link #step} has it if a cycle
   * starts here. Clocks run on meanwhile, unless they are inputs.
   */
  public Testbench advance(long ticks) {
    if (ticks < 0 || ticks > Job.END_OF_TIME - time()) {
      throw new InputException("cannot advance by " + ticks + " ticks");
    }
    for (long end = time() + ticks; time() < end; ) {
      Recording results = recording();
      run.advance(inputs, Math.min(end - time(), period - time() % period));
      results.commit(time());
    }
    return this;
  }

  /** Returns how many ticks have run. */
  public long time() {
    return run.time();
  }

  /** Returns the violations of timing checks so far, in time order. */
  public List<Violation> violations() {
    return List.copyOf(violations);
  }

  /** Sets an input, or a bus of inputs, to x. */
  public Testbench setUnknown(String input) {
    Arrays.stream(netlist.inputColumns(input)).forEach(column -> inputs[column] = Logic.X);
    return this;
  }

  /**
   * Holds any net, or a bus of up to 64, at a value from the start of the next cycle. Its driver
   * goes on unseen.
   */
  public Testbench force(String name, long value) {
    int[] nets = netlist.bus(name);
    if (nets.length < Long.SIZE && value >>> nets.length != 0) {
      throw new InputException(value + " does not fit the " + nets.length + " bits of " + name);
    }
    IntStream.range(0, nets.length)
        .forEach(
            bit ->
                run.intervene(
                    Intervention.Action.force(bit < Long.SIZE ? (int) (value >>> bit) & 1 : 0),
                    nets[bit]));
    return this;
  }

  /** Has a net or a bus show its driver again, from the start of the next cycle. */
  public Testbench release(String name) {
    run.intervene(Intervention.Action.RELEASE, name);
    return this;
  }

  /** Inverts what a flip-flop, or a bus of them, captures at the next cycle's edge. */
  public Testbench flip(String name) {
    run.intervene(Intervention.Action.FLIP, name);
    return this;
  }

  /**
   * Runs one cycle: the clock edge, unless it is the first, and then the inputs as they are set.
   */
  public Testbench step() {
    return advance(period - time() % period);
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
   * @throws IllegalStateException if a bit is x, or the value needs more bits
   */
  public long get(String name) {
    BigInteger value = getWide(name);
    if (value.bitLength() > Long.SIZE) {
      throw new IllegalStateException(
          name + " is " + value + ", which needs more than 64 bits; use getWide");
    }
    return value.longValue();
  }

  /** The same for a bus of any width. */
  public BigInteger getWide(String name) {
    String bits = bits(name);
    if (bits.contains("x")) {
      throw new IllegalStateException(name + " is " + bits + " after " + cycles() + " cycles");
    }
    return new BigInteger(bits, 2);
  }

  /** Ends the waveforms, and puts their files in place. Values can still be read. */
  @Override
  public void close() {
    if (!closed) {
      try (Recording results = recording()) {
        closed = true;
        results.finish(time());
        files.values().forEach(Runnable::run);
        files.keySet().forEach(ResultFile::commit);
      } finally {
        files.keySet().forEach(ResultFile::close);
      }
    }
  }
}
