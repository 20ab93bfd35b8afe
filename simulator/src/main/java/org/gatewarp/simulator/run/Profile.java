package org.gatewarp.simulator.run;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.internal.EpochQueue;
import org.gatewarp.simulator.logic.CycleRunner;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;

/** How often each net changes in a short run, and so where the work will be. */
@API(status = API.Status.INTERNAL)
public final class Profile {
  private static final double NANOS_PER_UNIT = 0.2;

  /** Bounds the profiling run, in nets times cycles. */
  private static final int EFFORT = 8_000_000;

  /** The level loop does that many times as much in the same time. */
  private static final int LEVELS_EFFORT = 4;

  /**
   * What the level loop pays to visit a gate, and for a change at storage, in further changes at a
   * gate.
   */
  private static final long VISIT_COST = 5;

  private static final long STORAGE_COST = 30;

  private final Netlist netlist;
  private final int[] changes;
  private int cycles;
  private long total;
  private boolean unknowns;

  private Profile(Netlist netlist) {
    this.netlist = netlist;
    changes = new int[netlist.circuit().netCount()];
  }

  /**
   * Runs the vectors, or as many as the effort allows. The first cycle is not typical, and with
   * real delays the first half is left out, as a chip's reset may take that long.
   */
  public static Profile measure(Netlist netlist, long period, byte init, List<byte[]> vectors) {
    Profile profile = new Profile(netlist);
    boolean byLevels = netlist.hasDelays();
    long ticks = byLevels ? period : Math.min(period, netlist.defaultPeriod());
    int effort = byLevels ? LEVELS_EFFORT * EFFORT : EFFORT;
    int count = Math.min(vectors.size(), Math.max(4, effort / (1 + profile.changes.length)));
    int skipped = Math.min(count, Math.max(1, byLevels ? count / 2 : 1));
    Job job = Job.brief(netlist, ticks, init, false);
    job.demand(List.of(), new Observation(new long[0], 0, Long.MAX_VALUE, true), () -> true);
    LogicRun run =
        LogicRun.sequential(
            job, job.beginning(), byLevels ? KernelChoice.AUTO : KernelChoice.EVENTS);
    List<Epoch> epochs =
        Stream.of(epoch(vectors, 0, skipped, ticks), epoch(vectors, skipped, count, ticks))
            .filter(epoch -> epoch.end() > epoch.start())
            .toList();
    profile.cycles = count - skipped;
    EpochQueue.run(epochs, run::grant, run::collect, profile::add);
    return profile;
  }

  private static Epoch epoch(List<byte[]> vectors, int from, int to, long period) {
    ByteArrayList rows = new ByteArrayList();
    vectors.subList(from, to).forEach(rows::addAll);
    return new Epoch(from * period, to * period, rows.toArray(), true);
  }

  /** Returns the profile of a run with real delays, from its counts over so many cycles. */
  public static Profile of(Netlist netlist, NetCounts counts, int cycles) {
    Profile profile = new Profile(netlist);
    profile.cycles = cycles;
    profile.add(counts);
    return profile;
  }

  /** Measures under random vectors, at the default period. */
  public static Profile random(Netlist netlist, long seed) {
    Stimulus.Reader reader = Stimulus.random(Long.MAX_VALUE, seed).open(netlist);
    try (VectorQueue vectors = new VectorQueue(reader, netlist.inputCount(), 0)) {
      return measure(netlist, netlist.defaultPeriod(), Logic.ZERO, vectors.preview());
    }
  }

  private void add(Epoch epoch, Results results) {
    if (epoch.start() > 0) {
      total = results.netChanges();
      add(new NetCounts(results.counts()));
      unknowns =
          IntStream.range(0, changes.length).anyMatch(net -> results.state()[net] == Logic.X);
    }
  }

  private void add(NetCounts counts) {
    Arrays.setAll(changes, net -> (int) Math.max(0, counts.rises(net) + counts.falls(net)));
  }

  /** Returns about how long the sequential engine takes for a cycle. */
  public double cycleNanos() {
    return NANOS_PER_UNIT * (favoursWords() ? wordCost() : eventCost());
  }

  /** Returns the work of each gate and flip-flop on a kernel, as weights for a partitioner. */
  public IntUnaryOperator work(KernelChoice kernel) {
    Circuit circuit = netlist.circuit();
    if (netlist.hasDelays()) {
      return this::levelsCost;
    }
    if (kernel == KernelChoice.WORDS || (kernel == KernelChoice.AUTO && favoursWords())) {
      return this::wordCost;
    }
    // A gate works when its inputs change and when it does. A flip-flop also works at each edge.
    return net -> {
      long events = changes[net];
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        events += changes[circuit.fanin(net, pin)];
      }
      int upkeep = circuit.kind(net) == Kind.DFF ? 8 : 1;
      return (int) Math.min(1 << 24, upkeep + 64 * events / Math.max(1, cycles));
    };
  }

  /**
   * Wires, buffers and clocks cost the level loop nothing, and a cell is visited once for all its
   * changes.
   */
  private int levelsCost(int net) {
    Circuit circuit = netlist.circuit();
    if (circuit.faninCount(net) <= 1) {
      return 1;
    }
    long heard = 0;
    long busiest = 0;
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      heard += changes[circuit.fanin(net, pin)];
      busiest = Math.max(busiest, changes[circuit.fanin(net, pin)]);
    }
    // The busiest pin of storage is its clock.
    long cost =
        circuit.kind(net).isGate()
            ? VISIT_COST * Math.min(heard, cycles) + heard
            : STORAGE_COST * (changes[net] / 2 + heard - busiest);
    return (int) Math.min(1 << 24, 1 + 256 * cost / Math.max(1, cycles));
  }

  private boolean favoursWords() {
    return !unknowns && wordCost() < eventCost();
  }

  private double eventCost() {
    return CycleRunner.changeCost(netlist.circuit()) * total / Math.max(1, cycles);
  }

  private long wordCost() {
    return IntStream.range(0, changes.length).mapToLong(this::wordCost).sum();
  }

  private int wordCost(int net) {
    return CycleRunner.wordCost(netlist.circuit(), net, netlist.topology().arrival(net));
  }
}
