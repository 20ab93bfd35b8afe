package org.gatewarp.netlist;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.gatewarp.netlist.blif.BlifReader;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Mapping;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.liberty.LibertyReader;
import org.gatewarp.netlist.sdf.SdfReader;
import org.gatewarp.netlist.text.internal.Globs;
import org.gatewarp.netlist.text.internal.Packing;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.verilog.VerilogWriter;
import org.gatewarp.netlist.verilog.internal.SourceList;
import org.gatewarp.netlist.verilog.internal.TimingRules;
import org.gatewarp.netlist.verilog.internal.VerilogSources;
import org.jspecify.annotations.Nullable;

/** Reads netlists in any format, which it tells from the files' names. */
public final class NetlistReader {
  private final SourceList sources = new SourceList();
  private final List<Path> lists = new ArrayList<>();
  private final List<String> unchecked = new ArrayList<>();
  private final List<Path> files;
  private final List<Path> libraries = new ArrayList<>();
  private final List<Clock> clocks = new ArrayList<>();
  private Consumer<Diagnostic> warnings = warning -> {};
  private Consumer<Diagnostic> notes = note -> {};
  private Consumer<Path> opened = file -> {};
  private boolean violationX;
  private Boundary.Mode mode = Boundary.Mode.VECTORS;
  private final Set<String> boxes = new LinkedHashSet<>();
  private MuxOrder muxOrder = MuxOrder.UNSTATED;
  private Corner corner = Corner.TYP;
  private @Nullable String top;
  private final List<SdfFile> sdf = new ArrayList<>();
  private boolean modelPaths;
  private @Nullable Path cache;
  private OptionalLong inputDelay = OptionalLong.empty();

  /** The formats of netlists. */
  public enum Format {
    BENCH,
    VERILOG,
    BLIF;

    /** Returns the format that a file's name stands for, if any. */
    public static Optional<Format> of(Path file) {
      String name = Packing.plainName(file).toLowerCase(Locale.ROOT);
      return Optional.ofNullable(
          switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "bench" -> BENCH;
            case "v", "sv", "vg", "gv", "vm", "vo" -> VERILOG;
            case "blif", "eblif" -> BLIF;
            default -> null;
          });
    }
  }

  /** Which of an SDF file's three values to take. */
  public enum Corner {
    MIN,
    TYP,
    MAX
  }

  /** Takes one .bench file, or any number in Verilog and BLIF. Any other name is read as .bench. */
  public NetlistReader(List<Path> files) {
    this.files = List.copyOf(files);
  }

  public NetlistReader onWarning(Consumer<Diagnostic> listener) {
    warnings = listener;
    return this;
  }

  /** Sets who hears of what is passed over in every design of its kind, such as filler cells. */
  public NetlistReader onNote(Consumer<Diagnostic> listener) {
    notes = listener;
    return this;
  }

  /** Sets who hears of each file that another names, such as one that is included. */
  public NetlistReader onFile(Consumer<Path> listener) {
    opened = listener;
    return this;
  }

  public NetlistReader muxOrder(MuxOrder value) {
    muxOrder = value;
    return this;
  }

  /** Names the top module. The default is the one that no other instantiates. */
  public NetlistReader top(String module) {
    top = module;
    return this;
  }

  /** Adds a clock. Without any, the one clock port is found. */
  public NetlistReader clock(Clock clock) {
    clocks.add(clock);
    return this;
  }

  /** Adds a Liberty library. */
  public NetlistReader liberty(Path file) {
    libraries.add(file);
    return this;
  }

  /**
   * Adds a file of Verilog cell models, or a folder with a file for each. They go before Liberty's.
   */
  public NetlistReader library(Path fileOrFolder) {
    sources.libraries.add(fileOrFolder);
    return this;
  }

  /** Defines a Verilog macro, given as {@code NAME} or {@code NAME=VALUE}. */
  public NetlistReader define(String macro) {
    sources.define(macro);
    return this;
  }

  /** Adds a folder to look in for included files. */
  public NetlistReader includeFolder(Path folder) {
    sources.includeFolders.add(folder);
    return this;
  }

  /** Adds the netlists, libraries, macros and folders that a file list names. */
  public NetlistReader fileList(Path file) {
    lists.add(file);
    return this;
  }

  /** Has a violation of a timing check make the stored value x. */
  public NetlistReader violationX() {
    violationX = true;
    return this;
  }

  /**
   * Switches off the timing checks of the instances that match a pattern with {@code *} and {@code
   * ?}.
   */
  public NetlistReader noChecks(String pattern) {
    unchecked.add(pattern);
    return this;
  }

  /**
   * Takes delays and timing checks from a file. A value that its corner lacks comes from another.
   */
  public NetlistReader sdf(Path file, Corner value) {
    sdf.clear();
    corner = value;
    return addSdf(new SdfFile(file, null, ""));
  }

  /**
   * Adds an SDF file for one instance, or with null for every instance of the module that it names.
   */
  public NetlistReader addSdf(@Nullable String instance, Path file) {
    return addSdf(new SdfFile(file, instance, ""));
  }

  @API(status = API.Status.INTERNAL)
  public NetlistReader addSdf(SdfFile file) {
    sdf.add(file);
    return this;
  }

  /** Sets which of three delays counts. */
  public NetlistReader corner(Corner value) {
    corner = value;
    return this;
  }

  /** Has the paths of specify blocks count under a host, though there is no SDF file. */
  @API(status = API.Status.INTERNAL)
  public NetlistReader modelPaths() {
    modelPaths = true;
    return this;
  }

  /** Sets how long after each edge the inputs change. The default lets no input race the edge. */
  public NetlistReader inputDelay(long ticks) {
    inputDelay = OptionalLong.of(ticks);
    return this;
  }

  /**
   * Makes the clocks ordinary inputs, so that every input can change at any time. Behavioural
   * models become black boxes, whose outputs are further inputs.
   */
  public NetlistReader timedInputs() {
    mode = mode == Boundary.Mode.VECTORS ? Boundary.Mode.DUMP : mode;
    return this;
  }

  /**
   * As {@link #timedInputs}, for another simulator that runs the black boxes and resolves the
   * inouts.
   */
  @API(status = API.Status.INTERNAL)
  public NetlistReader bridged() {
    mode = Boundary.Mode.BRIDGE;
    return this;
  }

  /** Makes a black box of a module, whatever is in it. This needs {@link #timedInputs}. */
  public NetlistReader blackBox(String module) {
    boxes.add(module);
    return this;
  }

  /**
   * Keeps designs in Verilog and BLIF in a folder, so that the same files and options need not be
   * read again. A folder that is damaged or cannot be written changes no result.
   */
  public NetlistReader cache(Path folder) {
    cache = folder;
    return this;
  }

  /**
   * Reads the netlist.
   *
   * @throws InputException with its errors
   */
  public Netlist read() {
    if (sdf.isEmpty() && (violationX || !unchecked.isEmpty())) {
      throw new InputException(
          "--violation-x and --no-checks have no effect without timing checks from --sdf");
    }
    if (mode == Boundary.Mode.VECTORS ? !boxes.isEmpty() : inputDelay.isPresent()) {
      throw new InputException(
          boxes.isEmpty()
              ? "--input-delay has no effect where inputs come with their own times"
              : "a black box needs a dump to replay, or gatewarp bridge");
    }
    if (lists.isEmpty()
        && files.stream().anyMatch(file -> Format.of(file).orElse(Format.BENCH) == Format.BENCH)) {
      return mode == Boundary.Mode.VECTORS ? readBench() : withClockPort(readBench());
    }
    if (muxOrder != MuxOrder.UNSTATED) {
      throw new InputException(
          "the order of a MUX's pins has no effect except on a .bench netlist");
    }
    SourceList all = sources.with(lists, files);
    all.lists.forEach(opened);
    Omissions switches = new Omissions();
    all.passedOver.forEach(
        word -> switches.add("switches of other simulators in file lists are passed over", word));
    switches.report(warnings);
    Reading reading = new Reading(new Reading.Listeners(warnings, notes, opened));
    describeTo(reading, all);
    Supplier<Netlist> fresh =
        () -> Diagnostics.reading(all.netlists, () -> readDesign(all, reading, false));
    Netlist netlist =
        cache == null
            ? fresh.get()
            : reading.through(new CacheFolder(cache, CacheFolder.MOST_BYTES), fresh);
    List<String> idle = netlist.annotations().cells().unused().sdfFiles();
    if (!idle.isEmpty() && mode != Boundary.Mode.BRIDGE) {
      throw SdfFile.matchesNothing(idle.get(0));
    }
    if (!sdf.isEmpty()) {
      netlist.asReleased =
          new Lazy<>(() -> readDesign(all, new Reading(Reading.Listeners.DEAF), true));
    }
    return netlist;
  }

  /** Checkpoints hold a digest of this, so a new option must add nothing unless it is given. */
  private void describeTo(Reading reading, SourceList all) {
    reading.option("netlist", all.netlists);
    reading.option(
        "format",
        all.netlists.stream().map(file -> Format.of(file).orElse(Format.VERILOG)).toList());
    reading.option("liberty", libraries);
    reading.option("library", all.libraries);
    reading.option("include", all.includeFolders);
    reading.option("extension", all.libraryExtensions);
    reading.tellApart(all.extensionsInOrder().toString());
    reading.option("define", all.macros.entrySet());
    reading.option("top", top == null ? List.of() : List.of(top));
    for (SdfFile each : sdf) {
      reading.option("sdf", List.of(each.file(), corner, violationX));
      reading.option(
          "sdf-for", each.instance() == null ? List.of() : List.of(each.instance(), each.within()));
    }
    reading.option("host", mode == Boundary.Mode.BRIDGE ? List.of(corner, modelPaths) : List.of());
    reading.option("no-checks", unchecked);
    reading.option("black-box", boxes);
    reading.option("inputs", List.of(mode, inputDelay.isPresent() ? inputDelay.getAsLong() : ""));
    for (Clock clock : clocks) {
      reading.option("clock", List.of(clock.port(), clock.period(), clock.offset()));
    }
  }

  private Netlist readDesign(SourceList all, Reading reading, boolean asReleased) {
    Omissions omissions = new Omissions();
    Design design;
    List<long[]> onceUnread = List.of();
    List<SdfReader> readers = sdf.stream().map(each -> new SdfReader(each.file(), corner)).toList();
    try {
      design = elaborate(all, reading, omissions);
      design.requireBoxes(boxes);
      design.setAsReleased(asReleased);
      if (!sdf.isEmpty()) {
        onceUnread = SdfReader.applyAll(sdf, readers, design, omissions);
        switchOffChecks(design, omissions);
      } else if (modelPaths) {
        SdfReader.applyAll(sdf, readers, design, new Omissions());
        design.instances().forEach(instance -> instance.checks().clear());
      }
    } finally {
      readers.forEach(SdfReader::close);
    }
    omissions.report(reading::warn, reading::note);
    return Mapping.toNetlist(
            design, clocks, !sdf.isEmpty() || modelPaths, violationX, inputDelay, reading::warn)
        .from(new Origin(reading.given(), onceUnread));
  }

  private Netlist readBench() {
    if (files.size() > 1) {
      throw new InputException(
          "only Verilog and BLIF netlists can be in several files, not " + files);
    }
    if (top != null
        || !sdf.isEmpty()
        || !libraries.isEmpty()
        || !clocks.isEmpty()
        || inputDelay.isPresent()
        || !sources.isEmpty()) {
      throw new InputException(
          "a top module, clocks, libraries, macros and delays have no effect on a .bench netlist");
    }
    return Diagnostics.reading(files, () -> BenchReader.read(files.get(0), muxOrder, warnings));
  }

  /** A .bench circuit gets a port for its clock by way of Verilog. */
  private Netlist withClockPort(Netlist bench) {
    try {
      Path verilog = Files.createTempFile("gatewarp", ".v");
      try (Writer out = Files.newBufferedWriter(verilog)) {
        VerilogWriter.write(bench, out);
        out.flush();
        NetlistReader reader = new NetlistReader(List.of(verilog));
        reader.mode = mode;
        reader.boxes.addAll(boxes);
        return reader.read();
      } finally {
        Files.delete(verilog);
      }
    } catch (IOException e) {
      throw RunFailedException.writing("a temporary file", e);
    }
  }

  private Design elaborate(SourceList all, Reading reading, Omissions omissions) {
    Library library = new Library();
    libraries.forEach(
        file ->
            Diagnostics.reading(file, () -> LibertyReader.read(file, library, reading::lookAt)));
    Elaborator.Delays delays =
        !sdf.isEmpty()
            ? Elaborator.Delays.SDF
            : modelPaths ? Elaborator.Delays.MODELS : Elaborator.Delays.NONE;
    TimingRules timing =
        new TimingRules(
            List.of(Corner.values()).indexOf(corner), delays, mode == Boundary.Mode.BRIDGE);
    try (VerilogSources verilog = new VerilogSources(all, timing, reading::lookAt, omissions)) {
      if (mode != Boundary.Mode.VECTORS) {
        verilog.cutOut(boxes);
      }
      List<Module> modules = new ArrayList<>();
      boolean librariesFirst = mode == Boundary.Mode.BRIDGE;
      if (librariesFirst) {
        verilog.readLibraries();
      }
      for (Path file : all.netlists) {
        modules.addAll(
            Format.of(file).orElse(Format.VERILOG) == Format.BLIF
                ? BlifReader.read(file, reading::warn)
                : verilog.readNetlist(file));
      }
      if (!librariesFirst) {
        verilog.readLibraries();
      }
      if (top == null) {
        modules.addAll(verilog.cellsAbove(modules));
      }
      if (top == null && modules.isEmpty()) {
        throw new InputException(
            new Diagnostic(
                Stream.concat(all.netlists.stream(), lists.stream())
                    .map(file -> new Location(file.toString(), 1, 1, ""))
                    .findFirst()
                    .orElse(null),
                "the netlist has no module"));
      }
      // In BLIF, the first model is the top one.
      boolean firstIsTop = top == null && modules.get(0).details().singleDrivers;
      return Elaborator.flatten(
          modules,
          firstIsTop ? modules.get(0).name() : top,
          library,
          verilog::model,
          delays,
          mode,
          omissions);
    }
  }

  private void switchOffChecks(Design design, Omissions omissions) {
    for (String pattern : unchecked) {
      Predicate<String> matches = Globs.matcher(List.of(pattern, pattern + "/*"));
      List<Design.Instance> found =
          design.instances().stream().filter(instance -> matches.test(instance.name())).toList();
      if (found.isEmpty() && design.isHosted()) {
        omissions.add("patterns of --no-checks match no instance", pattern);
      } else if (found.isEmpty()) {
        throw new InputException("no instance's name matches " + Diagnostic.quote(pattern));
      }
      found.forEach(instance -> instance.checks().clear());
    }
  }
}
