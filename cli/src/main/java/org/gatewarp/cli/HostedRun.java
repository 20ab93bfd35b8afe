package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Guest;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.bridge.server.internal.Staffing;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.run.internal.Recording;
import org.jspecify.annotations.Nullable;

/**
 * One instance of a netlist inside vvp, with its options and results. It is read when it is first
 * needed.
 */
final class HostedRun implements AutoCloseable {
  final Launch launch;
  private final Path file;
  private final Place place;
  private final int digest;
  private final int exponent;
  private final HostCommand options;
  private final List<SdfFile> sdf = new ArrayList<>();
  private final RunResults results;
  private @Nullable Guest guest;
  private @Nullable Recording recording;
  private long begun;

  /** {@code exponent} is the power of ten of a second that Icarus counts in. */
  HostedRun(Path file, Launch launch, Place place, int digest, int exponent, boolean first) {
    this.file = file;
    this.launch = launch;
    this.place = place;
    this.digest = digest;
    this.exponent = exponent;
    options =
        (HostCommand) Main.parseQuietly(launch.folder(), launch.command().toArray(String[]::new));
    results =
        new RunResults(
            first ? "" : "." + place.path().replace('/', '.').replaceAll("[^\\w.-]", "_"));
  }

  /** Takes an SDF file for some instance, and says whether it has anything for this one. */
  boolean annotate(Path given, String instance) {
    Optional<SdfFile> aimed =
        launch.traits().contains(Launch.CORE)
            ? place.aim(given, instance, launch)
            : Optional.empty();
    Usage.reject(
        aimed.isPresent() && guest != null,
        "$sdf_annotate gives "
            + given
            + " to "
            + launch.module()
            + " once it is running; call it at time 0, or give --black-box "
            + launch.module());
    aimed.ifPresent(sdf::add);
    return aimed.isPresent();
  }

  boolean holds(String instance) {
    return place.path().equals(instance) || place.holds(instance, launch);
  }

  /** {@code largest} says whether this is the instance that gets the workers. */
  Guest guest(Streams streams, BooleanSupplier largest) {
    guest = guest == null ? start(streams, largest.getAsBoolean()) : guest;
    return guest;
  }

  private @Nullable Staffing staffing(Streams streams) {
    int count = options.workers.count().orElse(streams.backend().defaultWorkers());
    if (count == 1) {
      return null;
    }
    Supplier<WorkerPool> pool =
        new Lazy<>(() -> results.pools(streams).apply(options.workers, count));
    return new Staffing(pool, options.workers.areAsked(), streams::warn);
  }

  private Guest start(Streams streams, boolean largest) {
    boolean isCore = launch.traits().contains(Launch.CORE);
    sdf.addAll(isCore ? options.sdfFor(launch, place) : List.of());
    // What the compiling has read, it has warned of.
    boolean isNews = isCore && !sdf.equals(options.sdfFor(launch));
    Netlist netlist =
        options.read(
            file,
            launch,
            sdf,
            warning -> (isNews ? streams : Streams.silent()).say(warning.asWarning()));
    netlist = options.init.applyTo(netlist, options.seed + place.path().hashCode(), "", streams);
    List<String> inputs = netlist.inputNames();
    BridgeModule slots = new BridgeModule(netlist, null);
    Usage.reject(
        slots.digest() != digest,
        "the ports of "
            + launch.module()
            + " are not those of the compiled module; compile it again");
    options.watch.power.setHasSdf(!(isCore ? sdf : options.delays().sdf).isEmpty());
    WatchOptions.Listeners listeners =
        options.watch.attach(
            netlist, options.liberty(), new Findings(netlist), true, results, streams);
    Consumer<Violation> violations =
        listeners.violations().andThen(violation -> streams.say("timing violation: " + violation));
    recording =
        results.closing(
            new Recording(
                netlist,
                netlist.defaultPeriod(),
                listeners.changes(),
                listeners.countsChanges(),
                violations),
            Recording::close);
    Guest started =
        new Guest(
            netlist,
            slots,
            exponent,
            options.init.value(),
            recording,
            largest ? staffing(streams) : null);
    started.onFloatingInput(
        column -> {
          String input = inputs.get(column);
          if (launch.traits().contains(Launch.PASSES_Z + input.replaceFirst("\\[\\d+]$", ""))) {
            streams.warn(
                Diagnostic.printable(
                    "input "
                        + input
                        + " of "
                        + launch.module()
                        + " is z, which an always block or an assignment inside may pass on as x"));
          }
        });
    begun = System.nanoTime();
    return started;
  }

  /**
   * Writes the results, and returns the number of violations. {@code cells} are those of all the
   * instances.
   */
  long finish(long time, long cells, Streams streams) {
    Guest running = guest(streams, () -> false);
    long end = running.finish(time);
    long changes = requireNonNull(recording).finish(end);
    results.finish(
        new Statistics(
            0,
            0,
            (System.nanoTime() - begun) / 1e9,
            changes,
            Map.of(
                "engine",
                "bridge",
                "workers",
                running.workers(),
                "cells",
                cells,
                "ticks",
                end,
                "rollbacks",
                running.stragglers()),
            List.of(),
            Timeline.NONE));
    long violations = options.watch.violationCount();
    if (violations > 0) {
      streams.say(launch.module() + ": " + violations + " timing violations");
    }
    return violations;
  }

  @Override
  public void close() {
    if (guest != null) {
      guest.close();
    }
    results.close();
  }
}
