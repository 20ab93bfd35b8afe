package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a netlist is read, whoever names its files. */
final class DelayOptions {
  @Option(names = "--black-box", paramLabel = "MODULE", split = ",")
  List<String> boxes = new ArrayList<>();

  @Option(names = "--sdf", paramLabel = "[PATH=]FILE")
  List<SdfFile> sdf = new ArrayList<>();

  @Option(names = "--violation-x")
  private boolean violationX;

  @Option(names = "--no-checks", paramLabel = "PATTERN")
  private List<String> unchecked = new ArrayList<>();

  @Option(
      names = {"--corner", "--sdf-corner"},
      paramLabel = "min|typ|max")
  NetlistReader.@Nullable Corner corner;

  @Option(names = "--input-delay", paramLabel = "[PORTS=]T")
  List<InputDelay> inputDelays = new ArrayList<>();

  @Option(names = "--no-cache")
  private boolean noCache;

  /** Whether the corner is also that of a SPEF. */
  boolean cornerIsShared;

  Optional<Path> cache() {
    return noCache ? Optional.empty() : CacheFolder.usualPlace();
  }

  List<@Nullable Path> files() {
    return new ArrayList<>(sdf.stream().map(SdfFile::file).toList());
  }

  /** Gives a reader some SDF files, and what the options say of their checks. */
  void annotate(NetlistReader reader, List<SdfFile> files) {
    files.forEach(reader::addSdf);
    unchecked.forEach(reader::noChecks);
    if (violationX) {
      reader.violationX();
    }
    Optional.ofNullable(corner).ifPresent(reader::corner);
  }

  /** Has a reader apply all vectors so long after each edge. */
  NetlistReader delayVectors(NetlistReader reader) {
    Usage.reject(
        inputDelays.size() > 1 || inputDelays.stream().anyMatch(delay -> !delay.ports().isEmpty()),
        "vectors take one --input-delay, for all the inputs; naming ports needs --replay or a"
            + " testbench");
    inputDelays.forEach(delay -> reader.inputDelay(delay.ticks()));
    return reader;
  }

  boolean changesChecks() {
    return violationX || !unchecked.isEmpty();
  }

  /** Fails if an option was given that needs an SDF file. */
  void expectNoSdf() {
    Usage.noEffect(cornerIsShared ? null : corner, "--corner", "without --sdf or --spef");
    Usage.reject(
        changesChecks(),
        "--violation-x and --no-checks have no effect without timing checks from --sdf");
  }
}
