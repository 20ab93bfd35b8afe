package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.model.Model;
import org.gatewarp.simulator.model.ModelRun;
import org.gatewarp.simulator.plugin.internal.UserClasses;
import org.gatewarp.study.Experiment;
import org.gatewarp.study.models.MeshModel;
import org.gatewarp.study.models.PholdModel;
import org.gatewarp.study.models.PingPongModel;
import org.gatewarp.study.models.QueueModel;
import org.gatewarp.study.models.SyntheticModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A model, its parameters and its engine. */
final class ModelOptions implements Workload {
  private static final Map<String, Class<? extends Model>> OURS =
      Map.of(
          "queue",
          QueueModel.class,
          "torus",
          MeshModel.class,
          "baseball",
          MeshModel.class,
          "pingpong",
          PingPongModel.class,
          "synthetic",
          SyntheticModel.class,
          "phold",
          PholdModel.class);

  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description =
          "queue, torus, baseball, pingpong, synthetic, phold, or a class from --class-path.")
  private String name = "";

  @Option(names = "--config", paramLabel = "FILE")
  private @Nullable Path config;

  @Option(names = "--customers", paramLabel = "N")
  private @Nullable String customers;

  @Option(names = "--size", paramLabel = "N")
  private @Nullable String size;

  @Option(names = "--objects", paramLabel = "N")
  private @Nullable String objects;

  @Option(names = "--events", paramLabel = "N")
  private @Nullable String events;

  @Option(names = "--grain", paramLabel = "MICROSECONDS", descriptionKey = "model.grain")
  private @Nullable String grain;

  @Option(names = "--placement", paramLabel = "uniform|random|imbalanced")
  private @Nullable String placement;

  @Option(names = "--remote", paramLabel = "SHARE")
  private @Nullable String remote;

  @Option(names = "--lookahead", paramLabel = "TIME")
  private @Nullable String lookahead;

  @Option(names = "--end", paramLabel = "TIME")
  private @Nullable String end;

  @Option(names = "--param", paramLabel = "NAME=VALUE")
  private Map<String, String> others = new TreeMap<>();

  @Option(names = "--seed", paramLabel = "S", descriptionKey = "model.seed")
  private long seed = 1;

  @Mixin private EngineChoice choice;

  @Nullable Path config() {
    return config;
  }

  static boolean isOurs(String model) {
    return OURS.containsKey(model.toLowerCase(Locale.ROOT));
  }

  String name() {
    return isOurs(name) ? name.toLowerCase(Locale.ROOT) : name;
  }

  private Class<? extends Model> type() {
    Usage.reject(
        !isOurs(name) && name.matches("[a-z]*"),
        "a model is queue, torus, baseball, pingpong, synthetic, phold or a class, not "
            + Diagnostic.quote(name));
    return isOurs(name) ? requireNonNull(OURS.get(name())) : UserClasses.find(name, Model.class);
  }

  private ModelRun model() {
    Map<String, String> parameters = new TreeMap<>();
    Usage.noEffect(name().equals("queue") ? null : config, "--config", "except on the queue model");
    if (config != null) {
      parameters.putAll(QueueModel.readConfig(config));
    }
    parameters.putAll(others);
    BiConsumer<String, @Nullable String> put =
        (key, value) -> parameters.compute(key, (unused, old) -> value == null ? old : value);
    put.accept("customers", customers);
    put.accept("size", size);
    put.accept("objects", objects);
    put.accept("events", events);
    put.accept("grain", grain);
    put.accept("placement", placement);
    put.accept("remote", remote);
    put.accept("lookahead", lookahead);
    put.accept("end", end);
    put.accept("shape", type() == MeshModel.class ? name() : null);
    return new ModelRun(type(), parameters, seed);
  }

  @Override
  public void check() {
    choice.setUsersModel(!isOurs(name));
    Usage.reject(
        choice.check(List.of()) == EngineChoice.Name.CYCLE, "the cycle engine is for netlists");
  }

  /** Runs the model, rolling back every step to check it if {@code checked}. */
  ModelRun.Outcome run(
      boolean checked, Backend backend, BiFunction<WorkerOptions, Integer, WorkerPool> pools) {
    check();
    EngineChoice.Name engine = choice.check(List.of());
    Usage.reject(checked && engine.isParallel(), "--check runs on the sequential engine");
    ModelRun model = model();
    if (!engine.isParallel()) {
      return checked ? model.checked() : model.sequential();
    }
    TimeWarp workers = choice.workers(workers().usualCount(backend), pools);
    return engine == EngineChoice.Name.NOTIME
        ? model.on(Engine.notime(workers))
        : model.on(workers);
  }

  @Override
  public String fingerprint(Resources resources, Function<Netlist, String> digest) {
    return config == null
        ? (isOurs(name) ? "" : ClassPath.digestOf(type()))
        : QueueModel.readConfig(config).toString();
  }

  @Override
  public Experiment.Outcome run(Resources resources, boolean baseline) {
    ModelRun.Outcome outcome =
        baseline
            ? model().sequential(workers().sequentialClock())
            : run(false, Backend.LOCAL, resources::pool);
    return new Experiment.Outcome(outcome.statistics(), outcome.exact() ? outcome.digest() : "");
  }

  @Override
  public EngineChoice choice() {
    return choice;
  }

  @Override
  public String command() {
    return "gatewarp model";
  }

  @Override
  public Set<String> engineOptions() {
    // A baseline needs the class path to find the model.
    return Usage.optionsOf(new EngineChoice()).stream()
        .filter(option -> isOurs(name) || !option.equals(ClassPath.OPTION))
        .collect(Collectors.toSet());
  }
}
