package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.partition.Partition;
import org.gatewarp.partition.PartitionFile;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.run.Profile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp partition}. */
@Command(
    description = "Assign gates to workers, for 'run --partition FILE'.",
    footer = "  gatewarp partition examples/counter.bench --parts 2 --out counter.part")
final class PartitionCommand extends Subcommand implements Runnable {

  @Mixin private NetlistOptions source;

  @Option(names = "--parts", paramLabel = "N", required = true)
  private int parts;

  @Option(names = "--method", paramLabel = "random|multilevel|cones")
  private Partitioner method = Partitioner.MULTILEVEL;

  @Option(names = "--seed", paramLabel = "S")
  private long seed = 1;

  @Option(names = "--profile")
  private boolean profile;

  @Option(names = "--out", paramLabel = "FILE", required = true)
  private Path out = Path.of("");

  @Override
  public void run() {
    source.checkDistinct(source.files(), List.of(out));
    Usage.reject(
        profile && method == Partitioner.RANDOM, "--profile has no effect with --method random");
    Netlist netlist = source.read(streams);
    Partition partition =
        profile
            ? method.split(
                netlist,
                parts,
                seed,
                Profile.random(netlist, seed)
                    .work(method == Partitioner.CONES ? KernelChoice.AUTO : KernelChoice.EVENTS))
            : method.split(netlist, parts, seed);
    PartitionFile.write(partition, netlist, out);
    Partition.Quality quality = partition.quality();
    streams.print("parts        %d", parts);
    streams.print("cut          %d (%d of primary inputs)", quality.cut(), quality.inputCut());
    streams.print("imbalance    %.1f%%", 100 * quality.imbalance());
    streams.print("replication  %.1f%%", 100 * quality.replication());
  }
}
