package org.gatewarp.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gatewarp.netlist.Netlist;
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
import picocli.CommandLine.Option;

/** Which engine runs a netlist, and how it divides it. */
final class EngineOptions {
  enum Name {
    AUTO,
    SEQUENTIAL,
    TIMEWARP
  }

  @Option(
      names = "--engine",
      paramLabel = "auto|sequential|timewarp",
      description = "The default, auto, picks the fastest. Any Time Warp option implies timewarp.")
  private Name name = Name.AUTO;

  @Option(
      names = "--kernel",
      paramLabel = "auto|events|words",
      description = "The sequential kernel, alone or in clusters (default: by activity).")
  private @Nullable KernelChoice kernel;

  @Mixin private WorkerOptions workers;

  @Option(
      names = "--partition",
      paramLabel = "random|multilevel|cones|FILE",
      description = "Default: cones if a worker is one LP and the period settles, else multilevel.")
  private @Nullable String partition;

  @Option(
      names = "--partition-seed",
      paramLabel = "S",
      description = "The partitioner's seed (default 1).")
  private @Nullable Long partitionSeed;

  @Option(
      names = "--grain",
      paramLabel = "gate|N|worker",
      description = "The size of an LP. Default: worker if only flip-flops cross, else gate.")
  private @Nullable Grain grain;

  @Mixin private TimeWarpOptions timeWarp;

  /** What the partition file held. */
  private @Nullable Partition given;

  private Optional<Partitioner> partitioner() {
    return Arrays.stream(Partitioner.values())
        .filter(method -> method.name().equalsIgnoreCase(partition))
        .findFirst();
  }

  private @Nullable Path partitionFile() {
    return partition == null || partitioner().isPresent() ? null : Path.of(partition);
  }

  List<@Nullable Path> files() {
    return Arrays.asList(partitionFile(), workers.secretFile());
  }

  /** Returns the engine that the options come to, and fails if they are at odds. */
  Name check() {
    boolean parallel =
        workers.anyGiven()
            || timeWarp.anyGiven()
            || partition != null
            || partitionSeed != null
            || grain != null;
    Usage.reject(
        parallel && name == Name.SEQUENTIAL,
        "Time Warp's options have no effect with --engine sequential");
    timeWarp.check(workers.multicasts());
    Usage.noEffect(Grain.GATE.equals(grain) ? kernel : null, "--kernel", "with --grain gate");
    Path file = partitionFile();
    if (file != null) {
      Usage.noEffect(partitionSeed, "--partition-seed", "with a partition file");
      Usage.reject(
          !Files.exists(file),
          "--partition is random, multilevel, cones or a file, and there is no " + file);
    }
    return parallel ? Name.TIMEWARP : name == Name.AUTO && kernel != null ? Name.SEQUENTIAL : name;
  }

  /** Opens the workers, if the engine has any. */
  @Nullable WorkerPool openPool(Netlist netlist, Streams streams) {
    if (check() != Name.TIMEWARP) {
      return null;
    }
    Path file = partitionFile();
    if (file == null) {
      return workers.open(Runtime.getRuntime().availableProcessors(), streams);
    }
    given = PartitionFile.read(file, netlist);
    int count = workers.count().orElse(given.parts());
    Usage.reject(
        count != given.parts(),
        file + " has " + given.parts() + " parts, but there are " + count + " workers");
    return workers.open(count, streams);
  }

  /** Returns the engine, on the pool that {@link #openPool} gave. */
  Engine engine(@Nullable WorkerPool pool) {
    KernelChoice choice = kernel == null ? KernelChoice.AUTO : kernel;
    if (pool == null) {
      return check() == Name.AUTO ? Engine.auto() : Engine.sequential(choice);
    }
    TimeWarp engine = timeWarp.engine(pool).kernel(choice);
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
