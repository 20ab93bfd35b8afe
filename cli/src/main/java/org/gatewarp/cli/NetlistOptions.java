package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The netlist that a command works on. */
final class NetlistOptions {
  @Parameters(
      index = "0..*",
      arity = "1..*",
      paramLabel = "NETLIST",
      description = "A .bench file, or Verilog (.v) and BLIF (.blif) files.")
  private List<Path> files;

  @Option(names = "--top", paramLabel = "MODULE")
  private @Nullable String top;

  @Option(names = "--clock", paramLabel = "PORT[=PERIOD][@OFFSET]", split = ",")
  private List<Clock> clocks = new ArrayList<>();

  @Option(names = "--liberty", paramLabel = "FILE")
  private List<Path> libraries = new ArrayList<>();

  @Option(names = "--sdf", paramLabel = "FILE")
  private @Nullable Path sdf;

  @Option(
      names = {"--corner", "--sdf-corner"},
      paramLabel = "min|typ|max")
  private NetlistReader.@Nullable Corner corner;

  @Option(names = "--input-delay", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long inputDelay;

  @Option(names = "--mux-order", paramLabel = "abc|swapped")
  private MuxOrder muxOrder = MuxOrder.UNSTATED;

  private boolean sharesLibraries;

  /** Returns all the files that are read. */
  List<@Nullable Path> files() {
    List<@Nullable Path> all = new ArrayList<>(files);
    all.addAll(libraries);
    all.add(sdf);
    return all;
  }

  /** Takes away and returns the files after the first that are not netlists by their names. */
  List<Path> takeOtherFiles() {
    List<Path> others =
        files.stream().skip(1).filter(file -> NetlistReader.Format.of(file).isEmpty()).toList();
    files =
        files.stream()
            .filter(file -> !others.contains(file) || file.equals(files.get(0)))
            .distinct()
            .toList();
    return others;
  }

  Netlist read(Streams streams) {
    return reader(files, streams, true).read();
  }

  /** Reads a second netlist with the same libraries and clocks, and without the first's delays. */
  Netlist readOther(Path file, Streams streams) {
    return reader(List.of(file), streams, false).read();
  }

  private NetlistReader reader(List<Path> from, Streams streams, boolean first) {
    NetlistReader reader =
        new NetlistReader(from).onWarning(warning -> streams.say(warning.asWarning()));
    boolean bench =
        NetlistReader.Format.of(from.get(0)).orElse(NetlistReader.Format.BENCH)
            == NetlistReader.Format.BENCH;
    if (first || bench) {
      reader.muxOrder(muxOrder);
    }
    if (!bench || (first && !sharesLibraries)) {
      libraries.forEach(reader::liberty);
    }
    if (first || !bench) {
      clocks.forEach(reader::clock);
    }
    if (first) {
      Usage.noEffect(sdf == null ? corner : null, "--corner", "without --sdf");
      Optional.ofNullable(top).ifPresent(reader::top);
      Optional.ofNullable(inputDelay).ifPresent(reader::inputDelay);
      Optional.ofNullable(sdf)
          .ifPresent(
              file ->
                  reader.sdf(file, Objects.requireNonNullElse(corner, NetlistReader.Corner.TYP)));
    }
    return reader;
  }

  /** Notes that the libraries may be meant for a second netlist alone. */
  void shareLibraries() {
    sharesLibraries = true;
  }
}
