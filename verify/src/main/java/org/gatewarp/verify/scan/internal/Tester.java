package org.gatewarp.verify.scan.internal;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.stil.internal.Waves;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.watch.internal.BatchListener;
import org.jspecify.annotations.Nullable;

/** Compares the outputs of a run with what the strobes of a STIL file expect. It tells z from x. */
public final class Tester extends BatchListener implements ChangeListener {
  private final Netlist netlist;
  private final Waves waves;
  private final TestProgram program;
  private final Consumer<String> report;
  private final BitSet isOutput = new BitSet();
  private final byte[] values;
  private int moment;
  private long strobes;
  private long differences;
  private @Nullable Strobe first;

  /** An output at a tick. */
  public record Strobe(String port, long time) {}

  /** {@code report} hears of each difference as a line, on any thread. */
  public Tester(Netlist netlist, Waves waves, Consumer<String> report) {
    this.netlist = netlist;
    this.waves = waves;
    this.report = report;
    program = waves.program();
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(isOutput::set);
    values = Snapshot.unknown(netlist.circuit().netCount()).values();
    isOutput.stream()
        .filter(net -> netlist.circuit().kind(net) == Kind.UNDRIVEN)
        .forEach(net -> values[net] = Rows.Z);
  }

  @Override
  public Watch watch() {
    return new Watch(isOutput::get, 0, Long.MAX_VALUE);
  }

  @Override
  public void changes(long[] times, int[] entries) {
    for (int i = 0; i < times.length; i++) {
      change(times[i], entries[i] >>> 2, (byte) (entries[i] & 3));
    }
  }

  @Override
  public void change(long time, int net, byte value) {
    end(time);
    values[net] = value;
  }

  @Override
  public void end(long time) {
    for (; moment < program.moments() && program.time(moment) <= time; moment++) {
      for (int event = program.firstEvent(moment);
          event < program.firstEvent(moment + 1);
          event++) {
        if (program.isStrobe(event)) {
          compare(event);
        }
      }
    }
  }

  private void compare(int event) {
    int found = values[netlist.output(program.column(event))];
    strobes++;
    if (found != program.value(event)) {
      String port = netlist.outputName(program.column(event));
      first = differences++ == 0 ? new Strobe(port, Math.max(0, program.time(moment) - 1)) : first;
      report.accept(
          waves.describe(moment, event, port)
              + ": expected "
              + "01xz".charAt(program.value(event))
              + ", got "
              + "01xz".charAt(found));
    }
  }

  public Optional<Strobe> firstDifference() {
    return Optional.ofNullable(first);
  }

  /** Sums the run up. */
  public String summary() {
    return differences
        + " of "
        + strobes
        + " expected values differ, in "
        + program.cycles()
        + " test cycles";
  }
}
