package org.gatewarp.cli;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.schedule.Scheduler;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Which engine runs, and on what workers, whatever it simulates. */
final class EngineChoice {
  private static final List<String> OF_TIME_WARP_ALONE =
      List.of(
          "--scheduler",
          "--mbs",
          "--bpc",
          "--bpw",
          "--scheduler-param",
          "--event-budget",
          "--protocol",
          "--multicast",
          "--grain");

  enum Name {
    AUTO,
    SEQUENTIAL,
    TIMEWARP,
    CYCLE,
    NOTIME;

    boolean isParallel() {
      return this == TIMEWARP || this == NOTIME;
    }
  }

  @Option(names = "--engine", paramLabel = "auto|sequential|timewarp|cycle|notime")
  private Name name = Name.AUTO;

  @Option(names = ClassPath.OPTION, paramLabel = "PATH")
  private @Nullable ClassPath classes;

  private boolean hasUsersModel;

  @Mixin private WorkerOptions workers;
  @Mixin private TimeWarpOptions timeWarp;

  @Spec(Spec.Target.SELF)
  private CommandSpec group;

  WorkerOptions workerOptions() {
    return workers;
  }

  void setUsersModel(boolean value) {
    hasUsersModel = value;
  }

  Optional<Class<? extends Scheduler>> usersScheduler() {
    return timeWarp.usersScheduler();
  }

  /** Returns the engine that the options come to. {@code more} are further parallel ones given. */
  Name check(List<String> more) {
    List<String> parallel =
        Stream.concat(Usage.given(group).stream(), more.stream())
            .filter(option -> !option.equals("--engine") && !option.equals(ClassPath.OPTION))
            .toList();
    Name chosen = name == Name.AUTO && !parallel.isEmpty() ? Name.TIMEWARP : name;
    Usage.noEffect(
        parallel.stream()
            .filter(
                option ->
                    !chosen.isParallel()
                        || (chosen == Name.NOTIME && OF_TIME_WARP_ALONE.contains(option)))
            .toList(),
        "with --engine " + Statistics.key(chosen));
    workers.check();
    Usage.noEffect(
        hasUsersModel || usersScheduler().isPresent() ? null : classes,
        ClassPath.OPTION,
        "without a class for a scheduler or a model");
    timeWarp.check(workers.multicasts());
    return chosen;
  }

  /** Fails if options were given for workers that exchange events, as these will not. */
  void checkIndependent(String circumstance) {
    Usage.noEffect(
        Usage.given(group).stream()
            .filter(
                option ->
                    OF_TIME_WARP_ALONE.contains(option)
                        || List.of("--send-limit", "--gvt").contains(option))
            .toList(),
        circumstance);
  }

  /** Returns Time Warp on as many workers as the options say, or else {@code otherwise}. */
  TimeWarp workers(int otherwise, BiFunction<WorkerOptions, Integer, WorkerPool> pools) {
    return timeWarp.engine(pools.apply(workers, workers.count().orElse(otherwise)));
  }
}
