package org.gatewarp.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.internal.Packing;
import org.gatewarp.netlist.verilog.internal.SourceList;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The netlist that a command works on. */
final class NetlistOptions {
  @Parameters(
      index = "0..*",
      arity = "0..*",
      paramLabel = "NETLIST",
      description = "A .bench file, or Verilog (.v) and BLIF (.blif) files.")
  private List<Path> files = new ArrayList<>();

  @Option(names = "--top", paramLabel = "MODULE")
  private @Nullable String top;

  @Option(names = "--clock", paramLabel = "PORT[=PERIOD][@OFFSET]", split = ",")
  private List<Clock> clocks = new ArrayList<>();

  @Option(names = "--liberty", paramLabel = "FILE")
  private List<Path> libraries = new ArrayList<>();

  @Option(names = "--library", paramLabel = "FILE")
  private List<Path> models = new ArrayList<>();

  @Option(
      names = {"-D", "--define"},
      paramLabel = "NAME[=VALUE]")
  private List<String> macros = new ArrayList<>();

  @Option(
      names = {"-I", "--include"},
      paramLabel = "DIR")
  private List<Path> includeFolders = new ArrayList<>();

  @Option(
      names = {"-f", "--file-list"},
      paramLabel = "FILE")
  private List<Path> lists = new ArrayList<>();

  @Mixin DelayOptions delays;

  @Option(names = "--mux-order", paramLabel = "abc|swapped")
  private MuxOrder muxOrder = MuxOrder.UNSTATED;

  private List<@Nullable Path> results = List.of();
  private final List<Diagnostic> notes = new ArrayList<>();
  final List<Diagnostic> warnings = new ArrayList<>();
  private final List<Path> opened = new ArrayList<>();
  private boolean sharesLibraries;

  /** As {@link Usage#checkDistinct}, and later for each file that the netlist's files name. */
  void checkDistinct(List<@Nullable Path> inputs, List<@Nullable Path> written) {
    Usage.checkDistinct(inputs, written);
    results = written;
  }

  /** Returns the files that the options name. */
  List<@Nullable Path> files() {
    List<@Nullable Path> all = new ArrayList<>(files);
    Stream.of(libraries, models, lists).forEach(all::addAll);
    all.addAll(delays.files());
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
    return read(streams, delays::delayVectors);
  }

  /** Returns all the files of the netlist that has been read. */
  List<@Nullable Path> filesRead() {
    List<@Nullable Path> all = files();
    all.addAll(opened);
    return all;
  }

  Netlist read(Streams streams, UnaryOperator<NetlistReader> settings) {
    Usage.reject(
        files.isEmpty() && lists.isEmpty(),
        "there is no netlist: give its file, or a file list with -f");
    // These take long enough over a large netlist for its user to wonder.
    files.stream()
        .filter(file -> Packing.ofName(file).orElse(Packing.GZIP) != Packing.GZIP)
        .forEach(file -> streams.say("unpacking " + file));
    return settings.apply(reader(files, streams, true)).read();
  }

  /**
   * Returns the arguments with which Icarus would read the same sources, or none if it could not.
   */
  List<String> forIcarus() {
    SourceList given = new SourceList();
    given.libraries.addAll(models);
    given.includeFolders.addAll(includeFolders);
    macros.forEach(given::define);
    SourceList all = given.with(lists, files);
    if (!libraries.isEmpty()
        || Stream.concat(all.netlists.stream(), all.libraries.stream())
            .anyMatch(
                file ->
                    !Files.isDirectory(file)
                        && !file.toString().matches("(?s).*\\.(s?v|vg|gv|vm|vh)"))) {
      return List.of();
    }
    Stream.of(all.lists, all.netlists, all.libraries).forEach(opened::addAll);
    List<String> words = new ArrayList<>(List.of("-grelative-include"));
    all.macros.forEach((name, value) -> words.add("-D" + name + "=" + value));
    all.includeFolders.forEach(folder -> words.add("-I" + folder));
    all.libraryExtensions.forEach(suffix -> words.add("-Y" + suffix));
    all.libraries.forEach(path -> words.add((Files.isDirectory(path) ? "-y" : "-l") + path));
    all.netlists.forEach(
        file -> words.add(file.toString().startsWith("-") ? "./" + file : file.toString()));
    return words;
  }

  List<Path> liberty() {
    return libraries;
  }

  List<String> top() {
    return top == null ? List.of() : List.of(top);
  }

  /** Returns what the reader passed over as a matter of routine. */
  List<Diagnostic> notes() {
    return notes;
  }

  /** Reads a second netlist with the same libraries and clocks, and without the first's delays. */
  Netlist readOther(Path file, Streams streams, boolean timedInputs) {
    NetlistReader reader = reader(List.of(file), streams, false);
    return (timedInputs ? reader.timedInputs() : reader).read();
  }

  private NetlistReader reader(List<Path> from, Streams streams, boolean first) {
    NetlistReader reader =
        new NetlistReader(from)
            .onWarning(
                warning -> {
                  warnings.add(warning);
                  streams.say(warning.asWarning());
                })
            .onNote(notes::add)
            .onFile(
                file -> {
                  Usage.checkDistinct(List.of(file), results);
                  opened.add(file);
                });
    delays.cache().ifPresent(reader::cache);
    boolean bench =
        !from.isEmpty()
            && NetlistReader.Format.of(from.get(0)).orElse(NetlistReader.Format.BENCH)
                == NetlistReader.Format.BENCH;
    if (first || bench) {
      reader.muxOrder(muxOrder);
    }
    if (!bench || (first && !sharesLibraries)) {
      libraries.forEach(reader::liberty);
      models.forEach(reader::library);
      macros.forEach(reader::define);
      includeFolders.forEach(reader::includeFolder);
    }
    if (first || !bench) {
      clocks.forEach(reader::clock);
    }
    if (first) {
      if (delays.sdf.isEmpty()) {
        delays.expectNoSdf();
      }
      lists.forEach(reader::fileList);
      delays.boxes.forEach(reader::blackBox);
      delays.annotate(reader, delays.sdf);
      Optional.ofNullable(top).ifPresent(reader::top);
    }
    return reader;
  }

  /** Notes that the libraries may be meant for a second netlist alone. */
  void shareLibraries() {
    sharesLibraries = true;
  }
}
