package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.kernel.cluster.ClusterKernel;
import org.gatewarp.simulator.kernel.cluster.DelayCluster;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.Snapshots;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.internal.Choices;

/** A crew at work on the fragments of a circuit. */
@API(status = API.Status.INTERNAL)
public final class LogicRun implements EngineRun {
  private static final int MOST_EPOCHS_AHEAD = 10;

  private final Crew crew;
  private final Layout layout;
  private final long period;
  private final ArrayDeque<Epoch> granted = new ArrayDeque<>();

  public LogicRun(Crew crew, Layout layout, long period) {
    this.crew = crew;
    this.layout = layout;
    this.period = period;
  }

  /** Starts the sequential engine, with the whole circuit as one cluster. */
  public static LogicRun sequential(Job job, Snapshot from, KernelChoice choice) {
    LogicLoad.Lps lps =
        LogicLoad.Lps.of(
            Choices.kernel(job, Choices.Wish.ONE_THREAD, Choices.Cut.NONE, choice, job.choices()));
    if (lps == LogicLoad.Lps.DELAY_CLUSTERS) {
      return timed(job, from, choice);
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

  private static LogicRun timed(Job job, Snapshot from, KernelChoice choice) {
    Job.Whole whole = job.whole(() -> compile(job));
    Layout layout = whole.layout();
    CompiledDesign design = whole.design();
    Timetable timetable =
        new Timetable(
            layout.shape(0, job.period(), job.waves(), job.init()).observing(job.observation()));
    KernelSettings settings =
        KernelSettings.of(timetable.shape(), false, choice, job.interventions());
    Load load =
        (worker, ledger) ->
            new ClusterKernel(
                worker,
                new Fragment[] {design.fragment()},
                unused ->
                    new DelayCluster(
                        design,
                        settings,
                        Snapshots.of(design, from, settings),
                        timetable,
                        from.cycle(),
                        ledger),
                timetable,
                ledger);
    return new LogicRun(new SoloCrew(load, job.clock()), layout, job.period());
  }

  @Override
  public void grant(Epoch epoch) {
    granted.add(epoch);
    crew.grant(epoch);
  }

  @Override
  public Results collect() {
    return layout.merge(crew.collect(), granted.remove(), period);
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
    return crew.settings();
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
    crew.close();
  }
}
