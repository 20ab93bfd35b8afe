package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.stil.internal.StilFile;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.netlist.vectors.internal.DumpRows;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.verify.why.internal.History;
import org.gatewarp.verify.why.internal.Tape;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What drives a run, and its timing. */
final class StimulusOptions {
  private static final Pattern RESET = Pattern.compile("(.+)=([01])(?::(\\d{1,18}))?");
  private static final long RESET_CYCLES = 4;

  @Option(names = "--vectors", paramLabel = "FILE")
  private @Nullable Path vectors;

  @Option(names = "--replay", paramLabel = "FILE.vcd")
  private @Nullable Path replay;

  @Option(names = "--stil", paramLabel = "FILE")
  private @Nullable Path stil;

  @Option(names = "--scope", paramLabel = "PATH")
  private @Nullable String scope;

  @Option(names = "--random", paramLabel = "N")
  private @Nullable Long random;

  @Option(names = "--seed", paramLabel = "S", descriptionKey = "stimulus.seed")
  private @Nullable Long seed;

  @Option(names = "--hold", paramLabel = "INPUT=0|1", split = ",")
  private Map<String, Double> held = new LinkedHashMap<>();

  @Option(names = "--weight", paramLabel = "INPUT=P", split = ",")
  private Map<String, Double> weights = new LinkedHashMap<>();

  @Option(names = "--reset", paramLabel = "PORT=0|1[:CYCLES]", split = ",")
  private List<String> resets = new ArrayList<>();

  @Option(names = "--period", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long period;

  @Option(names = "--init", paramLabel = Init.LABEL)
  private @Nullable Init init;

  private boolean mayReplay;
  private boolean expectsDump;
  private @Nullable StilFile patterns;
  private Streams warnings = Streams.silent();
  private List<InputDelay> inputDelays = List.of();

  /**
   * Notes that the command can follow a dump's own times, and whether it also compares with a dump.
   */
  void allowReplay(boolean comparesWithDump) {
    mayReplay = true;
    expectsDump = comparesWithDump;
  }

  @Nullable Path file() {
    return stil != null ? stil : replay == null ? vectors : replay;
  }

  /** Whether the stimulus has times of its own, and the clocks among its inputs. */
  boolean isTimed() {
    return replay != null || stil != null;
  }

  Optional<StilFile> patterns() {
    patterns =
        patterns == null && stil != null
            ? new StilFile(stil, warning -> warnings.say(warning.asWarning()))
            : patterns;
    return Optional.ofNullable(patterns);
  }

  DumpReplay replayOf(Path file) {
    return new DumpReplay(file, scope(), inputDelays);
  }

  UnaryOperator<NetlistReader> reading(NetlistOptions source) {
    return isTimed() ? NetlistReader::timedInputs : source.delays::delayVectors;
  }

  String scope() {
    return scope == null ? "" : scope;
  }

  /** Reads a netlist as this stimulus needs it, with its storage as it is to start. */
  Netlist read(NetlistOptions source, Streams streams) {
    delayInputs(source);
    warnings = streams;
    Usage.noEffect(
        stil == null || inputDelays.isEmpty() ? null : inputDelays,
        "--input-delay",
        "with --stil, which has its own times");
    return started(source.read(streams, reading(source)), streams);
  }

  void delayInputs(NetlistOptions source) {
    inputDelays = source.delays.inputDelays;
  }

  Netlist started(Netlist netlist, Streams streams) {
    return init == null ? netlist : init.applyTo(netlist, seed(), scope(), streams);
  }

  @Nullable Path initDump() {
    return init == null ? null : init.dump();
  }

  boolean isRandom() {
    return random != null;
  }

  /** Fails if the options name a stimulus, for a command that makes its own. */
  void checkUnchosen(String circumstance) {
    Usage.noEffect(vectors, "--vectors", circumstance);
    Usage.noEffect(random, "--random", circumstance);
  }

  /** Makes it so many random vectors. */
  StimulusOptions chooseLength(long cycles) {
    random = cycles;
    return this;
  }

  long seed() {
    return seed == null ? 1 : seed;
  }

  long period(Netlist netlist) {
    return period != null
        ? period
        : isTimed() ? ((TimedStimulus) stimulus()).frame(netlist) : netlist.defaultPeriod();
  }

  History history(Netlist netlist, byte first) {
    return new History(new Tape(netlist, stimulus(), period(netlist), first));
  }

  boolean hasInit() {
    return init != null;
  }

  byte init() {
    return init == null ? Logic.ZERO : init.value();
  }

  /** Fails if an option of random vectors is given without them. */
  void check() {
    Usage.reject(vectors != null && random != null, "give either --vectors or --random, not both");
    if (isTimed()) {
      String option = stil != null ? "--stil" : "--replay";
      Usage.reject(
          !mayReplay,
          "this command takes a vector for each cycle, and not "
              + option
              + (stil != null ? "" : "; give the dump as --vectors"));
      Usage.reject(
          Stream.of(vectors, random, replay, stil).filter(Objects::nonNull).count() > 1,
          "give " + option + " without any other stimulus");
      Usage.noEffect(period, "--period", "with " + option + ", which keeps the file's times");
    }
    Usage.noEffect(
        replay != null
                || expectsDump
                || initDump() != null
                || (vectors != null && DumpRows.isDump(vectors))
            ? null
            : scope,
        "--scope",
        "without a .vcd to read");
    if (random == null) {
      Usage.noEffect(init != null && init.random() ? null : seed, "--seed", "without --random");
      Usage.noEffect(held.isEmpty() ? null : held, "--hold", "without --random");
      Usage.noEffect(weights.isEmpty() ? null : weights, "--weight", "without --random");
      Usage.noEffect(resets.isEmpty() ? null : resets, "--reset", "without --random");
    }
  }

  Stimulus stimulus() {
    check();
    if (isTimed()) {
      return replay != null ? replayOf(replay) : patterns().orElseThrow();
    }
    return vectors == null
        ? random(seed())
        : DumpRows.isDump(vectors) ? Stimulus.dump(vectors, scope()) : Stimulus.file(vectors);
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
    Stimulus stimulus = Stimulus.random(random, withSeed, all);
    for (String reset : resets) {
      Matcher parts = RESET.matcher(reset);
      Usage.reject(
          !parts.matches(),
          "--reset takes PORT=0 or PORT=1, and then perhaps :CYCLES, not "
              + Diagnostic.quote(reset));
      Usage.reject(
          all.put(parts.group(1), 0.0) != null,
          parts.group(1) + " has --reset, and so can have nothing else");
      stimulus =
          stimulus.withReset(
              parts.group(1),
              (byte) Logic.parse(parts.group(2).charAt(0)),
              parts.group(3) == null ? RESET_CYCLES : Long.parseLong(parts.group(3)));
    }
    return stimulus;
  }

  Simulation simulation(Netlist netlist) {
    return applyTiming(Simulation.of(netlist, stimulus()));
  }

  Simulation applyTiming(Simulation simulation) {
    Optional.ofNullable(period).ifPresent(simulation::period);
    Optional.ofNullable(init).map(Init::value).ifPresent(simulation::init);
    return simulation;
  }
}
