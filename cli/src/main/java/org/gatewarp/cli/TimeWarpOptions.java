package org.gatewarp.cli;

import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.plugin.internal.UserClasses;
import org.gatewarp.simulator.schedule.Scheduler;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How Time Warp schedules and communicates, whatever it simulates. */
final class TimeWarpOptions {
  private static final long DEFAULT_MBS = 1000;
  private static final long DEFAULT_BPW = 16;

  enum Gvt {
    TREE,
    RING
  }

  @Option(names = "--scheduler", paramLabel = "bpec|bpvtw|speculative|adaptive|CLASS")
  private @Nullable String scheduler;

  @Option(names = "--scheduler-param", paramLabel = "NAME=VALUE")
  private @Nullable Map<String, String> parameters;

  @Option(
      names = "--event-budget",
      paramLabel = "N|inf",
      converter = Converters.Limit.class,
      description =
          "The most uncommitted events that a worker holds (default "
              + Scheduling.USUAL_BUDGET
              + ", or a few a net with the adaptive scheduler).")
  private @Nullable Long budget;

  @Option(
      names = "--mbs",
      paramLabel = "N|inf",
      converter = Converters.Limit.class,
      description = "BPEC: the most events in a batch (default " + DEFAULT_MBS + ").")
  private @Nullable Long mbs;

  @Option(names = "--bpc", paramLabel = "N|inf", converter = Converters.Limit.class)
  private @Nullable Long bpc;

  @Option(
      names = "--bpw",
      paramLabel = "TICKS|inf",
      converter = Converters.Limit.class,
      description = "BPVTW and speculative: the window past GVT (default " + DEFAULT_BPW + ").")
  private @Nullable Long bpw;

  @Option(names = "--protocol", paramLabel = "dop|ftwp|wtp")
  private @Nullable Protocol protocol;

  @Option(names = "--gvt", paramLabel = "tree|ring")
  private @Nullable Gvt gvt;

  @Option(names = "--send-limit", paramLabel = "N")
  private @Nullable Integer sendLimit;

  @Option(names = "--link-latency", paramLabel = "TIME")
  private @Nullable Duration latency;

  private Optional<Scheduling.Scheme> namedScheme() {
    return Arrays.stream(Scheduling.Scheme.values())
        .filter(scheme -> scheme.name().equalsIgnoreCase(scheduler))
        .findFirst();
  }

  Optional<Class<? extends Scheduler>> usersScheduler() {
    if (scheduler == null || namedScheme().isPresent()) {
      return Optional.empty();
    }
    Usage.reject(
        scheduler.matches("[a-z]*"),
        "--scheduler is bpec, bpvtw, speculative, adaptive or a class, not "
            + Diagnostic.quote(scheduler));
    return Optional.of(UserClasses.find(scheduler, Scheduler.class));
  }

  Scheduling scheduling() {
    Usage.reject(budget != null && budget < 1, "--event-budget must be at least 1");
    Scheduling chosen = usersScheduler().map(this::users).orElseGet(this::ours);
    return budget == null ? chosen : chosen.withBudget(budget);
  }

  private Scheduling users(Class<?> type) {
    String circumstance = "with a scheduler of your own";
    Usage.noEffect(mbs, "--mbs", circumstance);
    Usage.noEffect(bpc, "--bpc", circumstance);
    Usage.noEffect(bpw, "--bpw", circumstance);
    Map<String, String> values = parameters == null ? Map.of() : parameters;
    // Bad parameters are refused here, and not by each worker.
    UserClasses.make(type.getName(), Scheduler.class, values);
    return Scheduling.of(type, values);
  }

  private Scheduling ours() {
    Scheduling.Scheme chosen =
        scheduler != null
            ? namedScheme().orElseThrow()
            : mbs != null || bpc != null
                ? Scheduling.Scheme.BPEC
                : bpw != null ? Scheduling.Scheme.BPVTW : Scheduling.Scheme.ADAPTIVE;
    String circumstance = "with the " + chosen.name().toLowerCase(Locale.ROOT) + " scheduler";
    if (chosen != Scheduling.Scheme.BPEC) {
      Usage.noEffect(mbs, "--mbs", circumstance);
      Usage.noEffect(bpc, "--bpc", circumstance);
    }
    if (chosen != Scheduling.Scheme.BPVTW && chosen != Scheduling.Scheme.SPECULATIVE) {
      Usage.noEffect(bpw, "--bpw", circumstance);
    }
    Usage.noEffect(parameters, "--scheduler-param", circumstance);
    long window = bpw == null ? DEFAULT_BPW : bpw;
    return switch (chosen) {
      case BPEC ->
          Scheduling.bpec(
              mbs == null ? DEFAULT_MBS : mbs, bpc == null ? Scheduling.UNLIMITED : bpc);
      case BPVTW -> Scheduling.bpvtw(window);
      case SPECULATIVE -> Scheduling.speculative(window);
      case ADAPTIVE -> Scheduling.adaptive();
    };
  }

  /** Fails if the options are at odds, before any worker is started. */
  void check(boolean multicast) {
    scheduling();
    Usage.noEffect(
        (multicast && protocol != Protocol.WTP) ? true : null,
        "--multicast",
        "without --protocol wtp");
    Usage.reject(multicast && latency != null, "--link-latency cannot delay --multicast");
    Usage.noEffect(
        protocol == Protocol.WTP ? sendLimit : null, "--send-limit", "with --protocol wtp");
    Usage.noEffect(protocol == Protocol.WTP ? gvt : null, "--gvt", "with --protocol wtp");
  }

  TimeWarp engine(WorkerPool pool) {
    TimeWarp engine = Engine.timeWarp(pool).scheduling(scheduling()).tokenRing(gvt == Gvt.RING);
    if (protocol != null) {
      engine.protocol(protocol);
    }
    if (latency != null) {
      engine.linkLatency(latency);
    }
    return sendLimit == null ? engine : engine.sendLimit(sendLimit);
  }
}
