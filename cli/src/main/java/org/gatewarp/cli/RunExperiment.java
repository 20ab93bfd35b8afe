package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.corner.internal.Outcome;
import org.gatewarp.study.Experiment;
import org.gatewarp.study.Point;
import org.gatewarp.study.cluster.internal.ClusterFile;
import org.gatewarp.study.cluster.internal.SimulatedPool;

/** Runs the points of a grid in this process, and keeps netlists and workers for the next. */
final class RunExperiment implements Experiment, AutoCloseable {

  private static final Predicate<String> OF_WORKERS =
      Usage.optionsOf(new WorkerOptions())::contains;
  private static final Predicate<String> OF_NETLIST =
      Usage.optionsOf(new NetlistOptions())::contains;

  private static final Set<String> OF_CLUSTER = Set.of("--transport", "--cluster");

  private final Map<Point, Boolean> modelled = new ConcurrentHashMap<>();
  private final Grid grid;
  private final Streams streams;
  private final Predicate<String> ofEngine;
  private final List<Point> points;
  private final Map<List<String>, Netlist> netlists = new ConcurrentHashMap<>();
  private final Map<List<Object>, WorkerPool> pools = new HashMap<>();

  RunExperiment(Grid grid, List<Point> points, Streams streams) {
    this.grid = grid;
    this.points = points;
    this.streams = streams;
    ofEngine = grid.workload(points.get(0), option -> true).engineOptions()::contains;
  }

  private Workload.Resources resources(Point point) {
    return resources(point, Double.POSITIVE_INFINITY);
  }

  private Workload.Resources resources(Point point, double modelledSeconds) {
    return new Workload.Resources() {
      @Override
      public Netlist netlist(NetlistOptions source) {
        return netlists.computeIfAbsent(
            grid.options(point, OF_NETLIST), unused -> source.read(streams));
      }

      @Override
      public WorkerPool pool(WorkerOptions options, int size) {
        if (options.isSimulated()) {
          SimulatedPool pool = (SimulatedPool) options.open(size, streams);
          pool.allow(modelledSeconds);
          return pool;
        }
        return pools.computeIfAbsent(
            List.of(grid.options(point, OF_WORKERS), size), unused -> options.open(size, streams));
      }
    };
  }

  /** Returns the words that choose and set up the engine at a point. */
  List<String> engineOptions(Point point) {
    return grid.options(point, ofEngine);
  }

  @Override
  public String name() {
    return String.valueOf(Path.of(grid.withSubject(List.of()).get(0)).getFileName());
  }

  @Override
  public String identity() {
    return identity(Netlist::fingerprint);
  }

  @Override
  public boolean hasIdentity(String stored) {
    return stored.equals(identity())
        || stored.equals(identity(netlist -> netlist.asReleased().fingerprint()))
        || stored.equals(identity(netlist -> netlist.asReleased().firstFingerprint()));
  }

  private String identity(Function<Netlist, String> digest) {
    Fingerprint fingerprint = new Fingerprint();
    for (Point baseline : points.stream().map(this::baselineOf).distinct().toList()) {
      fingerprint.add(
          grid.workload(baseline, ofEngine.negate()).fingerprint(resources(baseline), digest));
    }
    points.stream()
        .map(point -> whole(point).workers().cluster())
        .flatMap(Optional::stream)
        .map(ClusterFile::text)
        .distinct()
        .forEach(fingerprint::add);
    points.stream()
        .flatMap(point -> whole(point).choice().usersScheduler().stream())
        .distinct()
        .map(ClassPath::digestOf)
        .forEach(fingerprint::add);
    // Sorted, so that the identity does not hang on the order in which options are declared.
    points.forEach(
        point -> grid.options(point, option -> true).stream().sorted().forEach(fingerprint::add));
    return fingerprint.hex();
  }

  @Override
  public Outcome run(Point point) {
    return whole(point).run(resources(point), false);
  }

  @Override
  public Optional<Outcome> runWithin(Point point, double modelledSeconds) {
    try {
      return Optional.of(whole(point).run(resources(point, modelledSeconds), false));
    } catch (SimulatedPool.OverdueException e) {
      return Optional.empty();
    }
  }

  private Workload whole(Point point) {
    return grid.workload(point, option -> true);
  }

  @Override
  public boolean isModelled(Point point) {
    return modelled.computeIfAbsent(point, unused -> whole(point).workers().isSimulated());
  }

  @Override
  public Point baselineOf(Point point) {
    Map<String, String> values = new LinkedHashMap<>(point.values());
    // A modelled point is compared with one machine of its cluster.
    values
        .keySet()
        .removeIf(
            axis ->
                ofEngine.test(Grid.optionOf(axis))
                    && !(OF_CLUSTER.contains("--" + axis) && isModelled(point)));
    return new Point(values);
  }

  @Override
  public Outcome runBaseline(Point point) {
    boolean onCluster =
        points.stream().anyMatch(each -> isModelled(each) && baselineOf(each).equals(point));
    return grid.workload(
            point, ofEngine.negate().or(option -> onCluster && OF_CLUSTER.contains(option)))
        .run(resources(point), true);
  }

  @Override
  public String command(Point point) {
    return whole(point).command()
        + " "
        + ShellWords.join(grid.withSubject(grid.options(point, option -> true)));
  }

  @Override
  public void close() {
    pools.values().forEach(WorkerPool::close);
  }
}
