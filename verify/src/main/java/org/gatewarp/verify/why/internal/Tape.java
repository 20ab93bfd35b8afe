package org.gatewarp.verify.why.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.vectors.internal.Moving;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.run.internal.Stepper;
import org.jspecify.annotations.Nullable;

/**
 * A run with its stimulus, which can go back to any cycle. It keeps snapshots that lie further
 * apart the older they are, so going back costs about as much as the distance, and memory grows
 * only with the logarithm of the run's length.
 */
public final class Tape implements AutoCloseable {
  private static final long NEVER_CHANGED = -1;

  /**
   * A snapshot is taken after so much work for each net, where a change and a cycle each count as
   * one.
   */
  private static final int WORK_PER_SNAPSHOT = 100;

  final Netlist netlist;
  final long period;
  private final Stimulus stimulus;
  private final Stepper run;
  private final TreeMap<Long, Mark> marks = new TreeMap<>();
  private final byte[] vector;
  private Past past;
  private KernelListener witness = KernelListener.DEAF;
  private Stimulus.@Nullable Reader reader;
  private long work;

  /** Each net's value and when it took that, and each cell's last violation. */
  record Past(byte[] values, long[] changed, Map<Integer, Violation> violations) {
    Past copy() {
      return new Past(values.clone(), changed.clone(), new HashMap<>(violations));
    }
  }

  private record Mark(KernelState state, Past past) {}

  private final class Listener implements KernelListener {

    @Override
    public void changed(long time, int change) {
      work++;
      past.values[Change.net(change)] = (byte) Change.to(change);
      past.changed[Change.net(change)] = time;
      witness.changed(time, change);
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      past.violations.put(net, Violation.of(netlist, time, net, check, slack));
      witness.violated(time, net, check, slack);
    }
  }

  /** Starts before cycle 0. */
  public Tape(Netlist netlist, Stimulus stimulus, long period, byte init) {
    this(
        netlist,
        stimulus,
        period,
        new Stepper(netlist, period, init),
        new Past(
            Snapshot.unknown(netlist.circuit().netCount()).values(),
            new long[netlist.circuit().netCount()],
            new HashMap<>()));
    if (!stimulus.repeatable()) {
      throw new InputException(
          "going back needs the vectors in a file; a pipe can be read only once");
    }
    Arrays.fill(past.changed, NEVER_CHANGED);
    mark();
    reader = open();
  }

  private Tape(Netlist netlist, Stimulus stimulus, long period, Stepper run, Past past) {
    this.netlist = netlist;
    this.stimulus = stimulus;
    this.period = period;
    this.run = run;
    this.past = past;
    vector = new byte[netlist.inputCount()];
    run.listen(new Listener());
  }

  /** Returns one that goes on by itself from where this one is. */
  public Tape copy() {
    Tape copy = new Tape(netlist, stimulus, period, run.copy(), past.copy());
    copy.marks.putAll(marks);
    return copy;
  }

  public Stepper run() {
    return run;
  }

  Past past() {
    return past;
  }

  void witness(KernelListener listener) {
    witness = listener;
  }

  private Stimulus.Reader open() {
    Stimulus.Reader opened = stimulus.open(netlist);
    if (opened instanceof Moving moving) {
      moving.follow(period);
    }
    for (long cycle = 0; cycle < run.cycles(); cycle++) {
      opened.next(vector, 0);
    }
    return opened;
  }

  /** Runs a cycle, unless the stimulus has ended. */
  public boolean step() {
    reader = reader == null ? open() : reader;
    if (!reader.next(vector, 0)) {
      return false;
    }
    run.step(vector, reader instanceof Moving moving ? moving.moves() : new long[0]);
    if (++work > (long) WORK_PER_SNAPSHOT * netlist.circuit().netCount()) {
      mark();
    }
    return true;
  }

  private void mark() {
    work = 0;
    long now = run.cycles();
    marks.put(now, new Mark(run.save(), past.copy()));
    List<Long> cycles = new ArrayList<>(marks.keySet());
    for (int i = cycles.size() - 2; i > 0; i--) {
      if (cycles.get(i + 1) - cycles.get(i - 1) <= now - cycles.get(i + 1)) {
        marks.remove(cycles.remove(i));
      }
    }
  }

  /** Goes back or on until a cycle is the next, and says whether the stimulus is that long. */
  public boolean seek(long cycle) {
    if (cycle < run.cycles()) {
      restore(cycle);
    }
    while (run.cycles() < cycle) {
      if (!step()) {
        return false;
      }
    }
    return true;
  }

  /** Goes back, and forgets what was done to nets from that cycle on. */
  public void rewind(long cycle) {
    run.dropInterventions(cycle);
    restore(cycle);
    seek(cycle);
  }

  private void restore(long cycle) {
    marks.tailMap(cycle, false).clear();
    Mark mark = marks.lastEntry().getValue();
    run.restore(mark.state);
    past = mark.past.copy();
    work = 0;
    close();
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }
}
