package org.gatewarp.netlist;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.gatewarp.netlist.blif.BlifReader;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Mapping;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.liberty.LibertyReader;
import org.gatewarp.netlist.sdf.SdfReader;
import org.gatewarp.netlist.verilog.VerilogReader;
import org.jspecify.annotations.Nullable;

/** Reads netlists in any format, which it tells from the files' names. */
public final class NetlistReader {
  private final List<Path> files;
  private final List<Path> libraries = new ArrayList<>();
  private final List<Clock> clocks = new ArrayList<>();
  private Consumer<Diagnostic> warnings = warning -> {};
  private MuxOrder muxOrder = MuxOrder.UNSTATED;
  private Corner corner = Corner.TYP;
  private @Nullable String top;
  private @Nullable Path sdf;
  private OptionalLong inputDelay = OptionalLong.empty();

  /** The formats of netlists. */
  public enum Format {
    BENCH,
    VERILOG,
    BLIF;

    /** Returns the format that a file's name stands for, if any. */
    public static Optional<Format> of(Path file) {
      String name =
          String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
      return Optional.ofNullable(
          switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "bench" -> BENCH;
            case "v", "sv", "vg", "gv", "vm" -> VERILOG;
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
   * Takes delays and timing checks from a file. A value that its corner lacks comes from another.
   */
  public NetlistReader sdf(Path file, Corner value) {
    sdf = file;
    corner = value;
    return this;
  }

  /** Sets how long after each edge the inputs change. The default lets no input race the edge. */
  public NetlistReader inputDelay(long ticks) {
    inputDelay = OptionalLong.of(ticks);
    return this;
  }

  /**
   * Reads the netlist.
   *
   * @throws InputException with its errors
   */
  public Netlist read() {
    if (files.stream().anyMatch(file -> Format.of(file).orElse(Format.BENCH) == Format.BENCH)) {
      if (files.size() > 1) {
        throw new InputException(
            "only Verilog and BLIF netlists can be in several files, not " + files);
      }
      if (top != null
          || sdf != null
          || !libraries.isEmpty()
          || !clocks.isEmpty()
          || inputDelay.isPresent()) {
        throw new InputException(
            "a top module, clocks, libraries and delays have no effect on a .bench netlist");
      }
      return BenchReader.read(files.get(0), muxOrder, warnings);
    }
    if (muxOrder != MuxOrder.UNSTATED) {
      throw new InputException(
          "the order of a MUX's pins has no effect except on a .bench netlist");
    }
    Design design = elaborate();
    if (sdf != null) {
      SdfReader.annotate(design, sdf, corner, warnings);
    }
    return Mapping.toNetlist(design, clocks, sdf != null, inputDelay, warnings);
  }

  private Design elaborate() {
    Library library = new Library();
    libraries.forEach(file -> LibertyReader.read(file, library));
    List<Module> modules = new ArrayList<>();
    for (Path file : files) {
      modules.addAll(
          Format.of(file).orElseThrow() == Format.BLIF
              ? BlifReader.read(file, warnings)
              : VerilogReader.read(file, warnings));
    }
    // In BLIF, the first model is the top one.
    boolean firstIsTop = top == null && Format.of(files.get(0)).orElseThrow() == Format.BLIF;
    return Elaborator.flatten(modules, firstIsTop ? modules.get(0).name() : top, library, warnings);
  }
}
