package org.gatewarp.bridge.host.internal;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Guest;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.run.internal.TimingReport;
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
  final HostOptions options;
  private final List<SdfFile> sdf = new ArrayList<>();

  /** Whether those are not the ones that it was compiled with. */
  private final boolean hasOtherOptions;

  private final Invocation.@Nullable Turn turn;
  private final Set<SdfFile> usedSdf = new HashSet<>();
  private NetlistReader.@Nullable Corner corner;
  private HostOptions.@Nullable Results results;
  private @Nullable Guest guest;

  private @Nullable Netlist running;
  private long begun;
  private final long created = System.currentTimeMillis();
  private RecordedRun.@Nullable Recorder recorder;

  /** {@code exponent} is the power of ten of a second that Icarus counts in. */
  HostedRun(
      HostOptions options,
      Path file,
      Launch launch,
      Place place,
      int digest,
      int exponent,
      boolean hasOtherOptions,
      Invocation.@Nullable Turn turn) {
    this.hasOtherOptions = hasOtherOptions;
    this.file = file;
    this.launch = launch;
    this.place = place;
    this.digest = digest;
    this.exponent = exponent;
    this.options = options;
    this.turn = turn;
  }

  /** Takes an SDF file for some instance, and says whether it has anything for this one. */
  boolean annotate(Path given, String instance, NetlistReader.@Nullable Corner asked) {
    Optional<SdfFile> aimed =
        launch.traits().contains(Launch.CORE)
            ? place.aim(given, instance, launch)
            : Optional.empty();
    if (aimed.isPresent() && guest != null) {
      throw new InputException(
          "$sdf_annotate gives "
              + given
              + " to "
              + launch.module()
              + " once it is running; call it at time 0, or give --black-box "
              + launch.module());
    }
    if (aimed.isPresent()) {
      if (!sdf.isEmpty() && asked != corner) {
        throw new InputException(
            "the calls of $sdf_annotate give " + launch.module() + " more than one corner");
      }
      corner = asked;
      sdf.add(aimed.get());
    }
    return aimed.isPresent();
  }

  boolean holds(String instance) {
    return place.path().equals(instance) || place.holds(instance, launch);
  }

  /** Returns it as it runs, if it has been started. */
  @Nullable Guest guest() {
    return guest;
  }

  /** Whether an SDF file of its options has given it anything. */
  boolean uses(SdfFile given) {
    return usedSdf.contains(given);
  }

  /**
   * Reads it and starts it.
   *
   * @param isMain whether its results have the names that were asked for, without its path
   * @param isLargest whether it is the instance that gets the workers
   */
  Guest start(boolean isMain, boolean isLargest) {
    boolean isCore = launch.traits().contains(Launch.CORE);
    for (SdfFile given : options.sdf()) {
      Optional<SdfFile> aimed = isCore ? place.aim(given, launch) : Optional.empty();
      aimed.ifPresent(sdf::add);
      if (aimed.isPresent() || !isCore) {
        usedSdf.add(given);
      }
    }
    if (options.ignoresSdf()) {
      sdf.clear();
    }
    // What the compiling has read, it has warned of.
    boolean isNews =
        isCore
            && !options.ignoresSdf()
            && (hasOtherOptions || !sdf.equals(Cores.sdfFor(options.sdf(), launch)));
    Netlist netlist =
        options.initialize(
            Cores.read(
                options,
                file,
                launch,
                sdf,
                corner,
                isNews ? warning -> options.say(warning.asWarning()) : warning -> {}),
            place.path());
    usedSdf.removeIf(
        given ->
            netlist.annotations().cells().unused().sdfFiles().contains(given.file().toString()));
    List<String> inputs = netlist.inputNames();
    BridgeModule slots = new BridgeModule(netlist, null);
    if (slots.digest() != digest) {
      throw new InputException(
          "the ports of "
              + launch.module()
              + " are not those of the compiled module; compile it again");
    }
    String tag = isMain ? "" : "." + place.path().replace('/', '.').replaceAll("[^\\w.-]", "_");
    recorder = options.recordings().map(folder -> record(folder, tag, netlist)).orElse(null);
    results =
        options.open(
            netlist,
            tag,
            turn,
            !(isCore ? sdf : options.sdf()).isEmpty(),
            recorder == null ? List.of() : List.of(recorder.ports));
    Guest started =
        new Guest(
            netlist,
            slots,
            new Guest.Settings(
                exponent,
                options.init(),
                inputDelays(netlist, isMain),
                options.explains() ? options::say : line -> {},
                options::warn),
            results.recording(),
            isLargest ? results.staffing() : null);
    running = netlist;
    started.onFloatingInput(
        column -> {
          String input = inputs.get(column);
          if (launch.traits().contains(Launch.PASSES_Z + input.replaceFirst("\\[\\d+]$", ""))) {
            options.warn(
                Diagnostic.printable(
                    "input "
                        + input
                        + " of "
                        + launch.module()
                        + " is z, which an always block or an assignment inside may pass on as x"));
          }
        });
    begun = System.nanoTime();
    guest = started;
    return started;
  }

  private RecordedRun.Recorder record(Path folder, String tag, Netlist netlist) {
    String name = (turn == null ? 1 : turn.numberAmong(List.of(folder))) + tag;
    String clock =
        InputTiming.clocks(netlist).stream()
            .mapToObj(netlist.inputNames()::get)
            .max(Comparator.comparing(InputTiming::isNamedAsClock))
            .orElse("");
    return new RecordedRun.Recorder(
        new RecordedRun(folder, name, folder.resolve(file.getFileName()), clock, place), netlist);
  }

  /** The ports that are named need not be those of a lesser instance. */
  private long[] inputDelays(Netlist netlist, boolean isMain) {
    return InputDelay.ofColumns(
        options.inputDelays(),
        netlist,
        port -> {
          if (isMain) {
            throw InputDelay.matchesNothing(port, netlist.inputNames());
          }
        });
  }

  /**
   * Writes the results, and returns the number of violations. {@code cells} are those of all the
   * instances, and {@code dump} names the testbench's own waveforms.
   */
  long finish(long time, long cells, String dump) {
    Guest ended = requireNonNull(guest);
    long end = ended.finish(time);
    if (options.explains()) {
      TimingReport timing = new TimingReport(requireNonNull(running), ended.timedShare(end));
      timing.explain(options::say);
      options.say(Diagnostic.printable(launch.module()) + ": " + timing.summary(end));
    }
    long changes = requireNonNull(results).recording().finish(end);
    long violations =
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
                    ended.workers(),
                    "cells",
                    cells,
                    "ticks",
                    end,
                    "rollbacks",
                    ended.stragglers()),
                List.of(),
                Timeline.NONE));

    if (recorder != null) {
      recorder.finish(file);
    }
    // A module from bridge hears of no dump's name.
    Stream.of("", ".vcd", ".fst")
        .map(suffix -> new File(dump + suffix))
        .filter(
            each -> !launch.program().isEmpty() && each.isFile() && each.lastModified() >= created)
        .findFirst()
        .ifPresent(found -> requireNonNull(results).addTestbench(found.toPath(), place.names()));
    if (violations > 0) {
      options.say(launch.module() + ": " + violations + " timing violations");
    }
    return violations;
  }

  @Override
  public void close() {
    if (guest != null) {
      guest.close();
    }
    if (recorder != null) {
      recorder.close();
    }
    if (results != null) {
      results.close();
    }
  }
}
