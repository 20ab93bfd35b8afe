package org.gatewarp.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.PartitionFile;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Which engine runs a netlist, and how it divides it. */
final class EngineOptions {
  private static final String IN_TIME = "with --partition time";

  @Mixin private EngineChoice choice;

  @Option(names = "--kernel", paramLabel = "auto|events|words")
  private @Nullable KernelChoice kernel;

  @Option(names = "--partition", paramLabel = "random|multilevel|cones|time|FILE")
  private @Nullable String partition;

  @Option(names = "--partition-seed", paramLabel = "S")
  private @Nullable Long partitionSeed;

  @Option(names = "--grain", paramLabel = "branch|gate|N|worker", descriptionKey = "engine.grain")
  private @Nullable Grain grain;

  @Spec(Spec.Target.SELF)
  private CommandSpec group;

  private Optional<Partitioner> partitioner() {
    return Arrays.stream(Partitioner.values())
        .filter(method -> method.name().equalsIgnoreCase(partition))
        .findFirst();
  }

  private boolean inTime() {
    return "time".equalsIgnoreCase(partition);
  }

  private @Nullable Path partitionFile() {
    return partition == null || inTime() || partitioner().isPresent() ? null : Path.of(partition);
  }

  List<@Nullable Path> files() {
    List<@Nullable Path> all = new ArrayList<>(workers().files());
    all.add(partitionFile());
    return all;
  }

  EngineChoice choice() {
    return choice;
  }

  WorkerOptions workers() {
    return choice.workerOptions();
  }

  /** Returns the engine that the options come to, and fails if they are at odds. */
  EngineChoice.Name check() {
    EngineChoice.Name name =
        choice.check(
            Usage.given(group).stream().filter(option -> !option.equals("--kernel")).toList());
    boolean hasKernel =
        name != EngineChoice.Name.CYCLE
            && name != EngineChoice.Name.NOTIME
            && (grain == null || grain.gates() > 1);
    Usage.noEffect(hasKernel ? null : kernel, "--kernel", "on this engine or grain");
    if (inTime()) {
      Usage.reject(name == EngineChoice.Name.NOTIME, "--partition time needs --engine timewarp");
      Usage.noEffect(grain, "--grain", IN_TIME);
      Usage.noEffect(partitionSeed, "--partition-seed", IN_TIME);
      choice.checkIndependent(IN_TIME);
    }
    Path file = partitionFile();
    if (file != null) {
      Usage.noEffect(partitionSeed, "--partition-seed", "with a partition file");
      Usage.reject(
          !Files.exists(file),
          "--partition is random, multilevel, cones, time or a file, and there is no " + file);
    }
    return name == EngineChoice.Name.AUTO && kernel != null ? EngineChoice.Name.SEQUENTIAL : name;
  }

  boolean isTimed() {
    return check() != EngineChoice.Name.CYCLE && check() != EngineChoice.Name.NOTIME;
  }

  /** Fails unless the options suit a run with many versions, in which a worker is one LP. */
  void checkForVersions() {
    Usage.reject(!isTimed(), "scenarios need a timed engine: sequential or timewarp");
    Usage.reject(inTime(), "scenarios cannot be cut into slices of time; use another --partition");
    workers().checkReal("for scenarios");
    Usage.noEffect(kernel, "--kernel", "on scenarios");
    Usage.noEffect(
        grain == null || grain.equals(Grain.WORKER) ? null : grain,
        "--grain",
        "on scenarios, where a worker is one LP");
  }

  /** Returns the engine, with workers that close with the results. */
  Engine engine(Netlist netlist, Streams streams, RunResults results) {
    return engine(netlist, streams.backend(), results.pools(streams));
  }

  /** Returns the engine. If it has workers, {@code pools} is asked for them. */
  Engine engine(
      Netlist netlist, Backend backend, BiFunction<WorkerOptions, Integer, WorkerPool> pools) {
    KernelChoice inside = kernel == null ? KernelChoice.AUTO : kernel;
    return switch (check()) {
      case AUTO -> Engine.auto();
      case SEQUENTIAL -> Engine.sequential(inside);
      case CYCLE -> Engine.cycle();
      case TIMEWARP -> timeWarp(netlist, backend, pools).kernel(inside);
      case NOTIME -> Engine.notime(timeWarp(netlist, backend, pools));
    };
  }

  private TimeWarp timeWarp(
      Netlist netlist, Backend backend, BiFunction<WorkerOptions, Integer, WorkerPool> pools) {
    Path file = partitionFile();
    Partition given = file == null ? null : PartitionFile.read(file, netlist);
    int count =
        workers().count().orElse(given == null ? workers().usualCount(backend) : given.parts());
    if (given != null && given.parts() != count) {
      throw new InputException(
          file + " has " + given.parts() + " parts, but there are " + count + " workers");
    }
    workers().setIndependent(inTime());
    TimeWarp engine = choice.workers(count, pools);
    if (inTime()) {
      return engine.partitionTime();
    }
    partitioner().ifPresent(engine::partitioner);
    if (given != null) {
      engine.partition(given);
    }
    if (partitionSeed != null) {
      engine.partitionSeed(partitionSeed);
    }
    return grain == null ? engine : engine.grain(grain);
  }
}
