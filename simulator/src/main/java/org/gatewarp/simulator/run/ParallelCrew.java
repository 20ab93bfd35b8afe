package org.gatewarp.simulator.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.ledger.Tracing;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.Tuning;

/** Time Warp as the coordinator sees it: a team of workers, whose reports it lines up. */
@API(status = API.Status.INTERNAL)
public final class ParallelCrew implements Crew {
  private final WorkerPool pool;
  private final Team team;
  private final Map<String, Object> settings = new LinkedHashMap<>();
  private final List<ArrayDeque<Report>> reports = new ArrayList<>();
  private final List<Totals> totals = new ArrayList<>();
  private final List<Tracing> tracings = new ArrayList<>();
  private long gvt;

  /** Starts the workers. {@code choices} are added to the settings. */
  public ParallelCrew(WorkerPool pool, List<Plan> plans, Map<String, Object> choices) {
    this.pool = pool;
    Tuning tuning = plans.get(0).tuning();
    settings.put("engine", "timewarp");
    settings.put("workers", plans.size());
    settings.put("transport", pool.transport());
    Scheduling scheduling = tuning.scheduling();
    settings.put(
        "scheduler",
        scheduling.type().isEmpty() ? Statistics.key(scheduling.scheme()) : scheduling.type());
    settings.put("protocol", tuning.protocol().name().toLowerCase(Locale.ROOT));
    settings.putAll(choices);
    if (tuning.latencyNanos() > 0) {
      settings.put("link_latency_seconds", tuning.latencyNanos() / 1e9);
    }
    for (int worker = 0; worker < plans.size(); worker++) {
      reports.add(new ArrayDeque<>());
      totals.add(Totals.zero());
      tracings.add(Tracing.NONE);
    }
    team = pool.start(plans);
    settings.put("workers_outnumber_cores", team.crowded());
  }

  @Override
  public void grant(Epoch epoch) {
    team.grant(epoch);
  }

  @Override
  public List<Results> collect() {
    List<Results> shares = new ArrayList<>();
    for (ArrayDeque<Report> queue : reports) {
      while (queue.isEmpty()) {
        Report arrived = team.nextReport();
        reports.get(arrived.worker()).add(arrived);
      }
      Report report = queue.remove();
      shares.add(report.results());
      totals.set(report.worker(), report.totals());
      tracings.set(report.worker(), tracings.get(report.worker()).then(report.tracing()));
      gvt = Math.max(gvt, report.gvt());
    }
    return shares;
  }

  @Override
  public long gvt() {
    return gvt;
  }

  @Override
  public boolean mayLoseWorkers() {
    return pool.mayLoseWorkers();
  }

  @Override
  public Map<String, Object> settings() {
    return settings;
  }

  @Override
  public List<Totals> totals() {
    return totals;
  }

  @Override
  public List<Tracing> tracings() {
    return tracings;
  }

  @Override
  public void close() {
    team.close();
  }
}
