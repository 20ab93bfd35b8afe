package org.gatewarp.bridge.host.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/** Reads the netlist of a {@link Launch}, as it is compiled and again inside vvp. */
final class Cores {
  private Cores() {}

  /** {@code asked} is the corner that a call of {@code $sdf_annotate} names, if any. */
  static Netlist read(
      HostOptions options,
      Path file,
      Launch launch,
      List<SdfFile> sdf,
      NetlistReader.@Nullable Corner asked,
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
    Optional.ofNullable(asked).ifPresent(reader::corner);
    options.cache().ifPresent(reader::cache);
    if (!sdf.isEmpty()) {
      options.annotate(reader, sdf);
    } else if (launch.traits().contains(Launch.PATHS)) {
      reader.modelPaths();
    }
    return reader.read();
  }

  /**
   * Returns what some SDF files have for a core whose place is not known yet, as if it were all.
   */
  static List<SdfFile> sdfFor(List<SdfFile> given, Launch launch) {
    boolean isTop = launch.tops().get(0).equals(launch.module());
    Place alone = new Place(List.of(" "), List.of(launch.module()));
    return given.stream()
        .filter(each -> each.instance() == null && (isTop || !launch.designOf(each).isEmpty()))
        .flatMap(each -> alone.aim(each, launch).stream())
        .toList();
  }
}
