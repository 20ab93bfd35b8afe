package org.gatewarp.cli;

import java.nio.file.Path;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.Simulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What drives a run, and its timing. */
final class StimulusOptions {
  @Option(names = "--vectors", paramLabel = "FILE", description = "Input vectors, a line a cycle.")
  private @Nullable Path vectors;

  @Option(names = "--random", paramLabel = "N", description = "Use N random vectors.")
  private @Nullable Long random;

  @Option(names = "--seed", paramLabel = "S", description = "The seed of --random (default 1).")
  private @Nullable Long seed;

  @Option(
      names = "--period",
      paramLabel = "T",
      description = "Ticks a cycle (default: the least multiple of 100 that settles).")
  private @Nullable Long period;

  @Option(
      names = "--init",
      paramLabel = "0|1|x",
      converter = Converters.Value.class,
      description = "What flip-flops hold at time 0 (default 0).")
  private @Nullable Byte init;

  @Nullable Path file() {
    return vectors;
  }

  Stimulus stimulus() {
    if (vectors != null) {
      Usage.reject(random != null, "give either --vectors or --random, not both");
      Usage.noEffect(seed, "--seed", "without --random");
      return Stimulus.file(vectors);
    }
    if (random == null) {
      throw new InputException("there is no stimulus: give --vectors FILE or --random N");
    }
    return Stimulus.random(random, seed == null ? 1 : seed);
  }

  Simulation simulation(Netlist netlist) {
    Simulation simulation = Simulation.of(netlist, stimulus());
    if (period != null) {
      simulation.period(period);
    }
    if (init != null) {
      simulation.init(init);
    }
    return simulation;
  }
}
