package org.gatewarp.simulator.run.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.lowering.internal.Lowerings;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.clocked.internal.HalfCycleMachine;
import org.gatewarp.simulator.kernel.word.internal.KernelPreference;
import org.gatewarp.simulator.kernel.word.internal.WordCircuit;
import org.gatewarp.simulator.kernel.word.internal.WordCounts;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.CycleRunner;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;
import org.jspecify.annotations.Nullable;

/**
 * The sequential engine on a design with real clocking and no delays. Epoch by epoch, it takes the
 * word kernel where that is exact and the design is busy enough, and otherwise the timed kernel.
 */
public final class ClockedRun implements EngineRun {
  /** The work of a change in the timed kernel, in the units of {@link WordCircuit#cost}. */
  private static final int CHANGE_COST = 120;

  /** A switch builds a kernel, so the other must be clearly ahead. */
  private static final double HYSTERESIS = 1.3;

  /** Preparing the word kernel costs about as much as so many changes for each net. */
  private static final int CHANGES_TO_PREPARE = 100;

  private final Job job;
  private final KernelChoice choice;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();
  private final Ledger ledger;
  private final Changes.Builder changes;
  private Totals earlier = Totals.zero();

  /** The timed kernel, or null while the word kernel has the state. */
  private @Nullable LogicRun timed;

  private @Nullable HalfCycleMachine machine;
  private boolean prepared;
  private long changesSoFar;
  private @Nullable KernelPreference preference;
  private boolean prefersWords;

  private ClockedRun(Job job, Snapshot from, KernelChoice choice) {
    this.job = job;
    this.choice = choice;
    ledger = new Ledger(job.clock(), false);
    changes = new Changes.Builder(job.observation(), 0);
    timed = LogicRun.sequential(job, from, choice);
  }

  /** Starts the sequential engine on any job. */
  public static EngineRun sequential(Job job, Snapshot from, KernelChoice choice) {
    return Choices.kernel(job, Choices.Wish.ONE_THREAD, Choices.Cut.NONE, choice, job.choices())
            == Choices.Kernel.CLOCKED_WORDS
        ? new ClockedRun(job, from, choice)
        : LogicRun.sequential(job, from, choice);
  }

  /** Goes on from another state, with what it has prepared and learned. */
  public ClockedRun restart(Snapshot from) {
    timed =
        prefersWords && from.cycle() > 0 && requireNonNull(machine).load(from)
            ? null
            : LogicRun.sequential(job, from, choice);
    return this;
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
  }

  @Override
  public Results collect() {
    Epoch epoch = granted.remove();
    if (timed == null && !(prefersWords && suitsWords(epoch))) {
      byte[] state = NetStates.snapshot(requireNonNull(machine).state());
      timed = LogicRun.sequential(job, new Snapshot(epoch.start() / job.period(), state), choice);
    }
    Results results =
        timed == null ? runWords(requireNonNull(machine), epoch) : runTimed(timed, epoch);
    changesSoFar += results.netChanges();
    if (machine != null) {
      preference =
          preference == null
              ? new KernelPreference((double) machine.cost(), CHANGE_COST, HYSTERESIS)
              : preference;
      double perCycle =
          (double) results.netChanges() / Math.max(1, epoch.cyclesEnded(job.period()));
      prefersWords = choice == KernelChoice.WORDS || preference.observe(perCycle);
    }
    return results;
  }

  private boolean suitsWords(Epoch epoch) {
    int seen = 0;
    for (byte value : epoch.vectors()) {
      seen |= value;
    }
    return (seen & Logic.X) == 0
        && epoch.moves().size() == 0
        && epoch.start() % job.period() == 0
        && epoch.end() % job.period() == 0;
  }

  private Results runTimed(LogicRun run, Epoch epoch) {
    if (!prepared
        && (choice == KernelChoice.WORDS
            || changesSoFar > (long) CHANGES_TO_PREPARE * job.netlist().circuit().netCount())) {
      prepared = true;
      machine =
          Lowerings.halfCycles(job.netlist())
              .map(design -> new HalfCycleMachine(job.netlist(), design, job.period()))
              .filter(HalfCycleMachine::settles)
              .orElse(null);
    }
    boolean leaves = prefersWords && suitsWords(epoch);
    run.grant(leaves ? epoch.withSnapshot() : epoch);
    Results results = run.collect();
    if (leaves
        && requireNonNull(machine)
            .load(new Snapshot(epoch.end() / job.period(), results.state()))) {
      earlier = earlier.plus(run.totals().get(0));
      timed = null;
    }
    return results;
  }

  private Results runWords(HalfCycleMachine words, Epoch epoch) {
    RunFailedException.throwIfInterrupted();
    ledger.restartClock();
    Netlist netlist = job.netlist();
    Observation observation = job.observation();
    boolean watched = job.waves() && observation.overlaps(epoch.start(), epoch.end());
    NetCounts counts = new NetCounts(observation.counts() ? netlist.circuit().netCount() : 0);
    WordCounts sums = observation.counts() ? words.counts() : null;
    int cycles = epoch.cyclesEnded(job.period());
    byte[] samples = new byte[cycles * netlist.outputCount()];
    long count = 0;
    for (int cycle = 0; cycle < cycles; cycle++) {
      count +=
          words.run(
              epoch.start() / job.period() + cycle,
              epoch.vectors(),
              cycle * netlist.inputCount(),
              watched ? changes : null,
              sums);
      words.readOutputs(samples, cycle * netlist.outputCount());
      if (sums != null && (sums.isFull() || cycle == cycles - 1)) {
        words.flush(counts);
      }
    }
    Changes made = Changes.merge(List.of(changes.build()));
    changes.clear();

    ledger.count(Counter.EXECUTED_EVENTS, count);
    ledger.count(Counter.COMMITTED_EVENTS, count);
    ledger.count(Counter.WORD_CYCLES, cycles);
    ledger.did(Meter.Work.EVENT, cycles * (double) words.cost() / CycleRunner.COST_OF_GATE_LP);
    ledger.charge(Phase.FORWARD);
    byte[] state = epoch.snapshot() ? NetStates.snapshot(words.state()) : new byte[0];
    return new Results(samples, state, made, count, new long[0], counts.words());
  }

  @Override
  public long gvt() {
    return timed == null ? 0 : timed.gvt();
  }

  @Override
  public Map<String, Object> settings() {
    return Map.of("engine", "sequential");
  }

  @Override
  public List<Totals> totals() {
    return List.of(
        earlier.plus(ledger.totals()).plus(timed == null ? Totals.zero() : timed.totals().get(0)));
  }

  @Override
  public void close() {
    if (timed != null) {
      timed.close();
    }
  }
}
