package org.gatewarp.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.icarus.internal.VpiBuilder;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command whose options vvp reads again, to run a netlist with them. */
abstract class HostCommand extends Subcommand {
  @Option(names = "--init", paramLabel = Init.LABEL)
  Init init = new Init(Logic.X, false, null, 0);

  @Option(names = "--seed", paramLabel = "S", descriptionKey = "host.seed")
  long seed = 1;

  @Option(names = "--show", paramLabel = "PATTERN", split = ",")
  List<String> show = new ArrayList<>();

  @Mixin WatchOptions watch;
  @Mixin WorkerOptions workers;

  abstract DelayOptions delays();

  /** Returns the files that have the tables for power. */
  abstract List<Path> liberty();

  /** Reads the netlist that a launch file is for, with some SDF files if it is a core. */
  Netlist read(Path file, Launch launch, List<SdfFile> sdf, Consumer<Diagnostic> warnings) {
    NetlistReader reader =
        new NetlistReader(List.of(Launch.netlistOf(file)))
            .library(Launch.modelsOf(file))
            .top(launch.module())
            .bridged()
            // Those with a place are of nets without a driver, which are as they are in Icarus.
            .onWarning(
                warning ->
                    Optional.of(warning)
                        .filter(
                            each ->
                                each.location() == null && !each.cause().endsWith("undriven nets"))
                        .ifPresent(warnings));
    Stream.of(NetlistReader.Corner.values())
        .filter(corner -> launch.traits().contains(corner.name()))
        .forEach(reader::corner);
    delays().cache().ifPresent(reader::cache);
    if (!sdf.isEmpty()) {
      delays().annotate(reader, sdf);
    } else if (launch.traits().contains(Launch.PATHS)) {
      reader.modelPaths();
    }
    return reader.read();
  }

  /** Returns what the options' SDF files have for a core in some place. */
  List<SdfFile> sdfFor(Launch launch, Place place) {
    List<SdfFile> given = delays().sdf;
    return IntStream.range(0, given.size())
        .mapToObj(i -> place.aim(given.get(i), launch.designs().get(i), launch))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The same for a core whose place is not known yet, as if it were all that there is. */
  List<SdfFile> sdfFor(Launch launch) {
    boolean isTop = launch.tops().get(0).equals(launch.module());
    Place alone = new Place(List.of(" "), List.of(launch.module()));
    List<SdfFile> given = delays().sdf;
    return IntStream.range(0, given.size())
        .filter(
            i -> given.get(i).instance() == null && (isTop || !launch.designs().get(i).isEmpty()))
        .mapToObj(i -> alone.aim(given.get(i), launch.designs().get(i), launch))
        .flatMap(Optional::stream)
        .toList();
  }

  /** Fails if the options for workers or for power are at odds. */
  void checkOptions() {
    watch.power.check(liberty());
    List<@Nullable Path> inputs = new ArrayList<>(liberty());
    inputs.addAll(watch.power.inputs());
    Usage.checkDistinct(inputs, watch.results());
    workers.check();
    workers.checkReal("under a testbench");
    Usage.reject(workers.multicasts(), "--multicast has no effect under a testbench");
  }

  /** Shows now whether the results can be written, and keeps none of them. */
  void tryResults(Netlist netlist) {
    try (RunResults trial = new RunResults()) {
      watch.attach(netlist, liberty(), new Findings(netlist), true, trial, streams);
    }
  }

  /** Puts the VPI module in a folder, which is made if need be. */
  void installVpi(Path folder) throws IOException {
    VpiBuilder.install(
        ResultFile.folder(folder),
        delays().cache().map(place -> new CacheFolder(place, CacheFolder.MOST_BYTES)).orElse(null));
  }

  /** Returns a JVM's library, and the options that make it like this one inside vvp. */
  static List<String> java() {
    Path home = Path.of(System.getProperty("java.home"));
    List<String> command = JavaCommand.like(List.of(), Main.class);
    List<String> words =
        new ArrayList<>(
            List.of(
                home.resolve("lib/server/" + System.mapLibraryName("jvm")).toString(),
                "-Xrs",
                "-Xss8m",
                "-XX:-UsePerfData"));
    words.addAll(command.subList(1, command.indexOf("-cp")));
    words.add(
        "-Djava.class.path="
            + Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator)));
    return words;
  }
}
