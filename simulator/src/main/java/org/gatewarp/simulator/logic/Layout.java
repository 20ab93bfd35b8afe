package org.gatewarp.simulator.logic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.time.internal.ViolationLog;
import org.gatewarp.simulator.watch.internal.NetCounts;

/** A circuit cut into fragments, worker by worker, and the way back from their results. */
@API(status = API.Status.INTERNAL)
public final class Layout {
  private final Netlist netlist;
  private final List<List<Fragment>> fragments;
  private final int[][] sampleColumns;

  Layout(Netlist netlist, List<List<Fragment>> fragments, int[][] sampleColumns) {
    this.netlist = netlist;
    this.fragments = fragments;
    this.sampleColumns = sampleColumns;
  }

  public Netlist netlist() {
    return netlist;
  }

  public int workers() {
    return fragments.size();
  }

  /** Returns a worker's fragments: at least one, though it may be empty. */
  public List<Fragment> fragments(int worker) {
    return fragments.get(worker);
  }

  public Timetable.Shape shape(int worker, long period, boolean waves, byte init) {
    if (netlist.annotations().inputDelay() >= period) {
      throw new InputException(
          new Diagnostic(
              null,
              "the inputs would change "
                  + netlist.annotations().inputDelay()
                  + " ticks after each edge, which is past the period of "
                  + period,
              "set --input-delay, or a longer --period"));
    }
    int nets = fragments(worker).stream().mapToInt(Fragment::nets).sum();
    return new Timetable.Shape(
        period,
        netlist.inputCount(),
        sampleColumns[worker].length,
        nets,
        waves,
        netlist.isExplicit(),
        netlist.annotations().inputDelay(),
        init);
  }

  /** Returns the outputs that a worker samples, in its order. The array must not be changed. */
  public int[] sampleColumns(int worker) {
    return sampleColumns[worker];
  }

  /** Returns the net that arrives at each of a worker's ports. */
  public int[] importedNets(int worker) {
    return fragments(worker).stream()
        .flatMapToInt(f -> Arrays.stream(f.globalNets(), f.inputs(), f.firstFlipFlop()))
        .toArray();
  }

  /** Whether nothing but flip-flop outputs passes between fragments. */
  public boolean crossesOnlyAtFlipFlops() {
    return IntStream.range(0, workers())
        .flatMap(worker -> Arrays.stream(importedNets(worker)))
        .allMatch(net -> netlist.circuit().kind(net) == Kind.DFF);
  }

  /** Returns the other workers to which a worker may send events. */
  public int[] downstream(int worker) {
    return fragments(worker).stream()
        .flatMapToInt(fragment -> Arrays.stream(fragment.routes().workers()))
        .filter(other -> other != worker)
        .distinct()
        .sorted()
        .toArray();
  }

  /** Joins each worker's results of an epoch. */
  public Results merge(List<Results> shares, Epoch epoch, long period) {
    boolean snapshot = epoch.snapshot();
    byte[] samples = shares.get(0).samples();
    if (workers() > 1 || fragments(0).size() > 1) {
      int cycles = epoch.cyclesEnded(period);
      samples = new byte[cycles * netlist.outputCount()];
      for (int worker = 0; worker < workers(); worker++) {
        scatter(shares.get(worker).samples(), sampleColumns[worker], samples, cycles);
      }
    }
    byte[] state = new byte[snapshot ? netlist.circuit().netCount() * (1 + extraBytes()) : 0];
    NetCounts counts =
        new NetCounts(
            shares.stream().anyMatch(share -> share.counts().length > 0)
                ? netlist.circuit().netCount()
                : 0);
    List<Changes> changes = new ArrayList<>();
    LongArrayList events = new LongArrayList();
    long netChanges = 0;
    for (int worker = 0; worker < workers(); worker++) {
      Results share = shares.get(worker);
      changes.add(share.changes());
      netChanges = Results.sum(netChanges, share.netChanges());
      int nets = snapshot ? fragments(worker).stream().mapToInt(Fragment::nets).sum() : 0;
      if (snapshot && netlist.isExplicit()) {
        events.addAll(NetStates.events(share.state(), nets));
      }
      for (Fragment fragment : snapshot ? fragments(worker) : List.<Fragment>of()) {
        copyState(fragment, share.state(), nets, state);
        for (int net = 0; share.counts().length > 0 && net < fragment.nets(); net++) {
          if (fragment.owned()[net] != 0) {
            counts.add(
                fragment.globalNets()[net], share.counts(), fragment.offsets().state() + net);
          }
        }
      }
    }
    return new Results(
        samples,
        NetStates.withEvents(state, events.toArray()),
        Changes.merge(changes),
        netChanges,
        violations(shares),
        counts.words(),
        EncodedWaves.NONE,
        shares.stream().mapToLong(Results::quietUntil).min().orElse(0));
  }

  private int extraBytes() {
    return netlist.isExplicit() ? NetStates.BYTES : 0;
  }

  private void copyState(Fragment fragment, byte[] share, int shareNets, byte[] state) {
    int extra = extraBytes();
    for (int net = 0; net < fragment.nets(); net++) {
      int from = fragment.offsets().state() + net;
      int to = fragment.globalNets()[net];
      if (fragment.owned()[net] != 0) {
        state[to] = share[from];
        System.arraycopy(
            share, shareNets + extra * from, state, state.length / (1 + extra) + extra * to, extra);
      }
    }
  }

  private static long[] violations(List<Results> shares) {
    LongArrayList all = new LongArrayList();
    shares.forEach(share -> all.addAll(share.violations()));
    return ViolationLog.sorted(all);
  }

  private void scatter(byte[] share, int[] columns, byte[] samples, int cycles) {
    for (int cycle = 0; cycle < cycles; cycle++) {
      int from = cycle * columns.length;
      int to = cycle * netlist.outputCount();
      for (int i = 0; i < columns.length; i++) {
        samples[to + columns[i]] = share[from + i];
      }
    }
  }
}
