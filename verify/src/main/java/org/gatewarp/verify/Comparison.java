package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Simulation;
import org.jspecify.annotations.Nullable;

/** Runs a second netlist on the same stimulus, and finds the first output at which it differs. */
public final class Comparison implements OutputListener, AutoCloseable {
  private static final int CYCLES_AHEAD = 256;

  private final List<String> names;
  private final int[] otherColumns;

  /** The other netlist's rows of outputs, or its failure. */
  private final BlockingQueue<Object> rows = new ArrayBlockingQueue<>(CYCLES_AHEAD);

  private final Thread thread;
  private @Nullable String difference;

  /**
   * Starts the other netlist on a thread of its own. Ports are matched by name.
   *
   * @param settings gives the other run the period and first state of this one
   * @throws InputException if the two do not have the same ports
   */
  public Comparison(
      Netlist netlist, Netlist other, Stimulus stimulus, UnaryOperator<Simulation> settings) {
    if (!stimulus.repeatable()) {
      throw new InputException(
          "two netlists need the vectors in a file; a pipe can be read only once");
    }
    names = netlist.outputNames();
    int[] ourInputs = match(other.inputNames(), netlist.inputNames(), "input");
    otherColumns = match(names, other.outputNames(), "output");
    // A timed stimulus finds the ports by their names itself.
    Stimulus reordered =
        stimulus instanceof TimedStimulus
            ? stimulus
            : unused -> reorder(stimulus.open(netlist), ourInputs);
    Simulation simulation =
        settings
            .apply(Simulation.of(other, reordered))
            .onOutputs((cycle, values) -> put(values.clone()));
    thread = new Thread(simulation::run, "gatewarp-comparison");
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(
        (unused, failure) -> {
          if (!Thread.currentThread().isInterrupted()) {
            put(failure);
          }
        });
    thread.start();
  }

  /** Returns the place in {@code among} of each wanted name. */
  private static int[] match(List<String> wanted, List<String> among, String sort) {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, among.size()).forEach(place -> places.put(among.get(place), place));
    Set<String> wantedSet = new HashSet<>(wanted);
    List<String> lonely =
        Stream.concat(wanted.stream(), among.stream())
            .filter(name -> !places.containsKey(name) || !wantedSet.contains(name))
            .limit(5)
            .toList();
    if (!lonely.isEmpty()) {
      throw new InputException(
          "only one of the two netlists has the " + sort + "s " + String.join(", ", lonely));
    }
    return wanted.stream().mapToInt(name -> requireNonNull(places.get(name))).toArray();
  }

  private static Stimulus.Reader reorder(Stimulus.Reader reader, int[] columns) {
    byte[] row = new byte[columns.length];
    return new Stimulus.Reader() {
      @Override
      public boolean next(byte[] into, int offset) {
        boolean more = reader.next(row, 0);
        for (int i = 0; more && i < columns.length; i++) {
          into[offset + i] = row[columns[i]];
        }
        return more;
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  private void put(Object row) {
    try {
      rows.put(row);
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }

  @Override
  public void outputs(long cycle, byte[] values) {
    if (difference != null) {
      return;
    }
    byte[] other = take();
    for (int i = 0; i < values.length && difference == null; i++) {
      if (values[i] != other[otherColumns[i]]) {
        difference =
            "cycle "
                + cycle
                + ", output "
                + Diagnostic.printable(names.get(i))
                + ": "
                + (char) Logic.symbol(values[i])
                + " here, "
                + (char) Logic.symbol(other[otherColumns[i]])
                + " there";
        close();
      }
    }
  }

  private byte[] take() {
    try {
      Object next = rows.take();
      if (next instanceof InputException bad) {
        throw bad;
      }
      if (next instanceof Throwable failure) {
        throw new RunFailedException("the other netlist failed: " + Causes.of(failure), failure);
      }
      return (byte[]) next;
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }

  /** Returns the first difference so far, with its cycle and output. An x differs from 0 and 1. */
  public Optional<String> firstDifference() {
    return Optional.ofNullable(difference);
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
