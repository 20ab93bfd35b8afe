package org.gatewarp.simulator.run;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.internal.EpochQueue;
import org.gatewarp.simulator.logic.CycleRunner;

/** How often each net changes in a short run, and so where the work will be. */
@API(status = API.Status.INTERNAL)
public final class Profile {
  private static final double NANOS_PER_UNIT = 0.2;

  /** Bounds the profiling run, in nets times cycles. */
  private static final int EFFORT = 8_000_000;

  private final Netlist netlist;
  private final int[] changes;
  private int cycles;
  private long total;
  private boolean unknowns;

  private Profile(Netlist netlist) {
    this.netlist = netlist;
    changes = new int[netlist.circuit().netCount()];
  }

  /** Runs the vectors, or as many as the effort allows. The first cycle is not typical. */
  public static Profile measure(Netlist netlist, long period, byte init, List<byte[]> vectors) {
    Profile profile = new Profile(netlist);
    long ticks = Math.min(period, netlist.defaultPeriod());
    int count = Math.min(vectors.size(), Math.max(4, EFFORT / (1 + profile.changes.length)));
    Job job = Job.brief(netlist, ticks, init, true);
    LogicRun run =
        LogicRun.sequential(job, Snapshot.unknown(profile.changes.length), KernelChoice.EVENTS);
    List<Epoch> epochs =
        IntStream.range(0, count)
            .mapToObj(
                cycle ->
                    new Epoch(
                        cycle * ticks, (cycle + 1) * ticks, vectors.get(cycle), cycle == count - 1))
            .toList();
    EpochQueue.run(epochs, run::grant, run::collect, profile::add);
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
    if (epoch.start() == 0) {
      return;
    }
    cycles++;
    total += results.changes().size();
    for (int i = 0; i < results.changes().size(); i++) {
      changes[results.changes().net(i)]++;
    }
    for (byte value : results.state()) {
      unknowns |= value == Logic.X;
    }
  }

  /** Returns about how long the sequential engine takes for a cycle. */
  public double cycleNanos() {
    return NANOS_PER_UNIT * (favoursWords() ? wordCost() : eventCost());
  }

  /** Returns the work of each gate and flip-flop on a kernel, as weights for a partitioner. */
  public IntUnaryOperator work(KernelChoice kernel) {
    Circuit circuit = netlist.circuit();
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
