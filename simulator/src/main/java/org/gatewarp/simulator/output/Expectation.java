package org.gatewarp.simulator.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.vectors.VectorReader;
import org.gatewarp.simulator.OutputListener;

/** Compares outputs with expected ones, in which x matches anything. */
public final class Expectation implements OutputListener, AutoCloseable {
  private static final int MOST_KEPT = 10;

  private final List<String> names;
  private final Stimulus.Reader rows;
  private final byte[] expected;
  private final List<Mismatch> first = new ArrayList<>();
  private long mismatches;
  private long cycles;
  private long rowsRead;

  /** An output that is not as expected. */
  public record Mismatch(long cycle, String output, byte expected, byte actual) {
    @Override
    public String toString() {
      return "cycle "
          + cycle
          + ", output "
          + Diagnostic.printable(output)
          + ": expected "
          + (char) Logic.symbol(expected)
          + ", got "
          + (char) Logic.symbol(actual);
    }
  }

  /** Opens a file of expected outputs. */
  public Expectation(Path file, Netlist netlist) {
    this(file, netlist, "");
  }

  /** The same, with the design's scope if the file is a dump, or "" to have that found. */
  public Expectation(Path file, Netlist netlist, String scope) {
    names = netlist.outputNames();
    rows = VectorReader.ofOutputs(file, netlist, scope);
    expected = new byte[names.size()];
  }

  @Override
  public void outputs(long cycle, byte[] values) {
    if (rowsRead == cycles++ && rows.next(expected, 0)) {
      rowsRead++;
      if (!Arrays.equals(expected, values)) {
        compare(cycle, values);
      }
    }
  }

  private void compare(long cycle, byte[] values) {
    for (int i = 0; i < values.length; i++) {
      if (expected[i] != Logic.X && expected[i] != values[i] && ++mismatches <= MOST_KEPT) {
        first.add(new Mismatch(cycle, names.get(i), expected[i], values[i]));
      }
    }
  }

  /** Returns the first mismatch so far. */
  public Optional<Mismatch> first() {
    return first.stream().findFirst();
  }

  /** Returns what went wrong, a line each, once the run is over: nothing if all matched. */
  public List<String> failures() {
    if (rowsRead == cycles) {
      while (rows.next(expected, 0)) {
        rowsRead++;
      }
    }
    List<String> lines = new ArrayList<>(first.stream().map(Mismatch::toString).toList());
    if (mismatches > first.size()) {
      lines.add("and " + (mismatches - first.size()) + " more mismatches");
    }
    if (rowsRead != cycles) {
      lines.add("expected " + rowsRead + " cycles, but the run has " + cycles);
    }
    return lines;
  }

  @Override
  public void close() {
    rows.close();
  }
}
