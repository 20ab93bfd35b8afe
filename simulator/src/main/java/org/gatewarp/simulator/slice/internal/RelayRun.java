package org.gatewarp.simulator.slice.internal;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.ForwardingRun;
import org.gatewarp.simulator.run.internal.TimingReport;

/** A run that passes from one engine to another at snapshots, as a {@link Strategy} decides. */
public final class RelayRun extends ForwardingRun {
  private final long period;
  private final Strategy strategy;

  /** Granted, but not yet passed on; and passed on, but not yet collected. */
  private final ArrayDeque<Epoch> waiting = new ArrayDeque<>();

  private final ArrayDeque<Epoch> running = new ArrayDeque<>();

  private long legStart;
  private long cycle;

  /** The totals of the earlier legs, and the settings of the longest of them. */
  private List<Totals> earlier = List.of();

  private Map<String, Object> mainSettings = Map.of();
  private long mainCycles = -1;

  /** Starts the strategy's first leg. */
  public RelayRun(Job job, Snapshot from, Strategy strategy) {
    super(strategy.nextLeg(from));
    period = job.period();
    this.strategy = strategy;
    legStart = from.cycle();
    cycle = legStart;
  }

  @Override
  public void grant(Epoch epoch) {
    waiting.add(epoch);
  }

  @Override
  public Results collect() {
    while (!waiting.isEmpty()) {
      Epoch next = waiting.remove();
      boolean stops =
          strategy.wantsChange() && !(run instanceof SliceRun) && next.end() % period == 0;
      running.add(stops ? next.withSnapshot() : next);
      run.grant(running.getLast());
    }
    Results results = run.collect();
    cycle = running.remove().end() / period;
    strategy.observe(run, cycle);
    if (strategy.wantsChange() && run instanceof SliceRun slices) {
      slices.wantStates();
    }

    // Results with a state also have all the counts and waveforms so far, so the rest can be
    // dropped.
    if (strategy.wantsChange()
        && results.state().length > 0
        && !running.isEmpty()
        && !(run instanceof SliceRun slices && slices.hasResults())) {
      change(new Snapshot(cycle, results.state()));
    }
    return results;
  }

  private void change(Snapshot at) {
    assert running.getFirst().start() == at.cycle() * period;
    mainSettings = mainSettings();
    mainCycles = Math.max(mainCycles, cycle - legStart);
    earlier = totals();
    run.close();
    waiting.addAll(running);
    running.clear();
    legStart = cycle;
    run = strategy.nextLeg(at);
  }

  private Map<String, Object> mainSettings() {
    return cycle - legStart > mainCycles ? run.settings() : mainSettings;
  }

  @Override
  public long gvt() {
    return run.gvt();
  }

  /** Returns the settings of the engine that ran the most cycles. */
  @Override
  public Map<String, Object> settings() {
    Map<String, Object> settings = new LinkedHashMap<>(mainSettings());
    if (mainCycles >= 0) {
      settings.computeIfPresent(
          TimingReport.KEY, (key, timed) -> timed + ", the longest stretch on one engine");
    }
    strategy.report(settings);
    return settings;
  }

  @Override
  public List<Totals> totals() {
    return Totals.plus(earlier, run.totals());
  }

  @Override
  public void close() {
    run.close();
    strategy.close();
  }
}
