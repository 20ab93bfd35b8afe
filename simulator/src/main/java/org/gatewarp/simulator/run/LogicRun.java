package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.apiguardian.api.API;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.kernel.cluster.ClusterKernel;
import org.gatewarp.simulator.kernel.cluster.DelayCluster;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Snapshots;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.run.internal.TimingReport;
import org.jspecify.annotations.Nullable;

/** A crew at work on the fragments of a circuit. */
@API(status = API.Status.INTERNAL)
public final class LogicRun implements EngineRun {
  private static final int MOST_EPOCHS_AHEAD = 10;

  private final Crew crew;
  private final Layout layout;
  private final long period;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  /** How much its kernel has timed before a tick, and who hears why, if it may skip any timing. */
  private @Nullable LongFunction<TimedShare> share;

  private Consumer<String> choices = line -> {};

  /** The ticks whose results have been collected. */
  private long start = Kernel.NEVER;

  private long end;

  public LogicRun(Crew crew, Layout layout, long period) {
    this.crew = crew;
    this.layout = layout;
    this.period = period;
  }

  /** Starts the sequential engine, with the whole circuit as one cluster. */
  public static LogicRun sequential(Job job, Snapshot from, KernelChoice choice) {
    return alone(job, from, choice, /* maySkip= */ false);
  }

  /** The same, but it times only what can be observed, where the job allows that. */
  public static LogicRun observed(Job job, Snapshot from) {
    return alone(job, from, KernelChoice.AUTO, /* maySkip= */ true);
  }

  private static LogicRun alone(Job job, Snapshot from, KernelChoice choice, boolean maySkip) {
    LogicLoad.Lps lps =
        LogicLoad.Lps.of(
            Choices.kernel(job, Choices.Wish.ONE_THREAD, Choices.Cut.NONE, choice, job.choices()));
    if (lps == LogicLoad.Lps.DELAY_CLUSTERS) {
      boolean counts = job.countsChanges() || job.observation().counts();
      return timed(
          job, from, choice, maySkip && Choices.skips(job.netlist(), counts, job.choices()));
    }
    Layout layout = Slicer.whole(job, from);
    return new LogicRun(
        new SoloCrew(LogicLoad.of(job, layout, 0, lps, choice, from.cycle()), job.clock()),
        layout,
        job.period());
  }

  private static Job.Whole compile(Job job) {
    Layout layout = Slicer.whole(job, job.beginning());
    return new Job.Whole(layout, new CompiledDesign(layout.fragments(0).get(0)));
  }

  private static LogicRun timed(Job job, Snapshot from, KernelChoice choice, boolean skips) {
    Job.Whole whole = job.whole(() -> compile(job));
    Layout layout = whole.layout();
    CompiledDesign design = whole.design();
    Timetable timetable =
        new Timetable(
            layout.shape(0, job.period(), job.waves(), job.init()).observing(job.observation()));
    KernelSettings settings =
        KernelSettings.of(timetable.shape(), false, choice, job.interventions()).skipping(skips);
    KernelState opening = Snapshots.of(design, from, settings);
    List<DelayCluster> made = new ArrayList<>();
    Load load =
        (worker, ledger) -> {
          made.add(new DelayCluster(design, settings, opening, timetable, from.cycle(), ledger));
          return new ClusterKernel(
              worker, new Fragment[] {design.fragment()}, unused -> made.get(0), timetable, ledger);
        };
    LogicRun run = new LogicRun(new SoloCrew(load, job.clock()), layout, job.period());
    run.share = skips ? made.get(0)::timedShare : null;
    run.choices = job.choices();
    return run;
  }

  /** Returns about what part of its work it has saved by skipping timing. */
  public double saving() {
    return share == null
        ? 0
        : share.apply(end).saving(end - start, layout.netlist().circuit().netCount());
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
    crew.grant(epoch);
  }

  @Override
  public Results collect() {
    Epoch epoch = granted.remove();
    Results results = layout.merge(crew.collect(), epoch, period);
    start = Math.min(start, epoch.start());
    end = epoch.end();
    return share != null && share.apply(end).settledTicks() > 0 ? results.uncounted() : results;
  }

  /** Each further worker is a further hop on the way of an epoch, and may be held up on it. */
  @Override
  public long cyclesAhead() {
    Epoch last = granted.peekLast();
    return last == null || layout.workers() == 1
        ? 0
        : Math.min(2L + layout.workers(), MOST_EPOCHS_AHEAD) * last.cyclesEnded(period);
  }

  @Override
  public long gvt() {
    return crew.gvt();
  }

  @Override
  public boolean mayLoseWorkers() {
    return crew.mayLoseWorkers();
  }

  @Override
  public Map<String, Object> settings() {
    if (share == null || end == 0) {
      return crew.settings();
    }
    Map<String, Object> settings = new LinkedHashMap<>(crew.settings());
    settings.put(
        TimingReport.KEY,
        new TimingReport(layout.netlist(), share.apply(end))
            .summary((end - start) / period, period));
    return settings;
  }

  @Override
  public List<Totals> totals() {
    return crew.totals();
  }

  @Override
  public Timeline timeline() {
    Map<String, Long> stragglers = new HashMap<>();
    List<Tracing> tracings = crew.tracings();
    for (int worker = 0; worker < tracings.size(); worker++) {
      long[] counts = tracings.get(worker).stragglers();
      int[] nets = counts.length == 0 ? new int[0] : layout.importedNets(worker);
      for (int port = 0; port < nets.length && port < counts.length; port++) {
        if (counts[port] > 0) {
          stragglers.merge(layout.netlist().netName(nets[port]), counts[port], Long::sum);
        }
      }
    }
    return new Timeline(tracings, stragglers);
  }

  @Override
  public void close() {
    if (share != null && end > 0) {
      new TimingReport(layout.netlist(), share.apply(end)).explain(choices);
    }
    crew.close();
  }
}
