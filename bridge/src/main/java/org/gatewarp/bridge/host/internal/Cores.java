package org.gatewarp.bridge.host.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.internal.SdfFile;

/** Reads the netlist of a {@link Launch}, as it is compiled and again inside vvp. */
final class Cores {
  private Cores() {}

  static Netlist read(
      HostOptions options,
      Path file,
      Launch launch,
      List<SdfFile> sdf,
      Consumer<Diagnostic> warnings) {
    if (!launch.traits().contains(Launch.CORE)) {
      return options.readWhole();
    }
    NetlistReader reader =
        new NetlistReader(List.of(Launch.netlistOf(file)))
            .library(Launch.modelsOf(file))
            .top(launch.module())
            .bridged()
            .onWarning(
                warning -> {
                  // Those with a place are of nets without a driver, which are as they are in
                  // Icarus.
                  if (warning.location() == null && !warning.cause().endsWith("undriven nets")) {
                    warnings.accept(warning);
                  }
                });
    Stream.of(NetlistReader.Corner.values())
        .filter(corner -> launch.traits().contains(corner.name()))
        .forEach(reader::corner);
    options.cache().ifPresent(reader::cache);
    if (!sdf.isEmpty()) {
      options.annotate(reader, sdf);
    } else if (launch.traits().contains(Launch.PATHS)) {
      reader.modelPaths();
    }
    return reader.read();
  }

  /** Returns what some SDF files of the options have for a core in some place. */
  static List<SdfFile> sdfFor(List<SdfFile> given, Launch launch, Place place) {
    return IntStream.range(0, given.size())
        .mapToObj(i -> place.aim(given.get(i), launch.designs().get(i), launch))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The same for a core whose place is not known yet, as if it were all that there is. */
  static List<SdfFile> sdfFor(List<SdfFile> given, Launch launch) {
    boolean isTop = launch.tops().get(0).equals(launch.module());
    Place alone = new Place(List.of(" "), List.of(launch.module()));
    return IntStream.range(0, given.size())
        .filter(
            i -> given.get(i).instance() == null && (isTop || !launch.designs().get(i).isEmpty()))
        .mapToObj(i -> alone.aim(given.get(i), launch.designs().get(i), launch))
        .flatMap(Optional::stream)
        .toList();
  }
}
