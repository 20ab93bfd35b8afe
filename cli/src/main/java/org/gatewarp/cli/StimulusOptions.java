package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.Simulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What drives a run, and its timing. */
final class StimulusOptions {
  @Option(names = "--vectors", paramLabel = "FILE")
  private @Nullable Path vectors;

  @Option(names = "--random", paramLabel = "N")
  private @Nullable Long random;

  @Option(names = "--seed", paramLabel = "S", descriptionKey = "stimulus.seed")
  private @Nullable Long seed;

  @Option(names = "--hold", paramLabel = "INPUT=0|1", split = ",")
  private Map<String, Double> held = new LinkedHashMap<>();

  @Option(names = "--weight", paramLabel = "INPUT=P", split = ",")
  private Map<String, Double> weights = new LinkedHashMap<>();

  @Option(names = "--period", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long period;

  @Option(names = "--init", paramLabel = "0|1|x", converter = Converters.Value.class)
  private @Nullable Byte init;

  @Nullable Path file() {
    return vectors;
  }

  boolean isRandom() {
    return random != null;
  }

  long seed() {
    return seed == null ? 1 : seed;
  }

  long period(Netlist netlist) {
    return period == null ? netlist.defaultPeriod() : period;
  }

  byte init() {
    return init == null ? Logic.ZERO : init;
  }

  /** Fails if an option of random vectors is given without them. */
  void check() {
    Usage.reject(vectors != null && random != null, "give either --vectors or --random, not both");
    if (random == null) {
      Usage.noEffect(seed, "--seed", "without --random");
      Usage.noEffect(held.isEmpty() ? null : held, "--hold", "without --random");
      Usage.noEffect(weights.isEmpty() ? null : weights, "--weight", "without --random");
    }
  }

  Stimulus stimulus() {
    check();
    return vectors != null ? Stimulus.file(vectors) : random(seed());
  }

  Stimulus random(long withSeed) {
    if (random == null) {
      throw new InputException("there is no stimulus: give --vectors FILE or --random N");
    }
    Map<String, Double> all = new HashMap<>(weights);
    held.forEach(
        (input, value) -> {
          Usage.reject(
              value != 0 && value != 1, "an input is held at 0 or 1; --weight gives a chance");
          Usage.reject(all.put(input, value) != null, input + " has both --hold and --weight");
        });
    return Stimulus.random(random, withSeed, all);
  }

  Simulation simulation(Netlist netlist) {
    return applyTiming(Simulation.of(netlist, stimulus()));
  }

  Simulation applyTiming(Simulation simulation) {
    Optional.ofNullable(period).ifPresent(simulation::period);
    Optional.ofNullable(init).ifPresent(simulation::init);
    return simulation;
  }
}
