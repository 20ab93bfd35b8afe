package org.gatewarp.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gatewarp.bridge.host.internal.Invocation;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.OutputWriter;
import org.jspecify.annotations.Nullable;

/** The files and checks of one run. The files are opened before it, and appear only if it ends. */
final class RunResults implements AutoCloseable {
  private final List<Runnable> closers = new ArrayList<>();
  private final List<Consumer<Statistics>> writes = new ArrayList<>();
  private final List<ResultFile> files = new ArrayList<>();
  private final Map<String, Supplier<List<String>>> checks = new LinkedHashMap<>();

  private final Set<Path> parts = new HashSet<>();
  private final List<Runnable> gatherings = new ArrayList<>();
  private final String tag;
  private final Invocation.@Nullable Turn turn;
  private final int number;

  RunResults() {
    this("", null, 1);
  }

  /**
   * Makes those of an instance under a testbench.
   *
   * @param tag goes before the suffix of each file's name
   * @param turn that of the simulation among those of {@code with}, if it is one of them
   * @param number goes there too, unless it is 1 or the simulations share the file
   */
  RunResults(String tag, Invocation.@Nullable Turn turn, int number) {
    this.tag = tag;
    this.turn = turn;
    this.number = number;
  }

  /** Writes one result from several of its kind. */
  @FunctionalInterface
  interface Merger {
    void merge(List<Path> parts, Writer out) throws IOException;
  }

  /** Returns where to write a result that all the simulations of {@code with} add up to. */
  Path shared(Path path, Merger merger) {
    Invocation.Turn own = turn;
    if (own == null || isDevice(path)) {
      return path;
    }
    Path result = named(path, tag);
    ResultFile.create(result).close();
    Path part = own.newPart();
    parts.add(part);
    gatherings.add(
        () ->
            own.gather(
                result,
                part,
                all -> {
                  try {
                    ResultFile.write(result, out -> merger.merge(all, out));
                  } catch (InputException e) {
                    // It is of another design.
                    ResultFile.write(
                        named(path, "." + number + tag), out -> merger.merge(List.of(part), out));
                  }
                }));
    return part;
  }

  /** Writes a file once the run is over. */
  @FunctionalInterface
  interface Summary {
    void write(Statistics statistics, Writer out) throws IOException;
  }

  OutputStream stream(Path path) {
    return open(path).stream();
  }

  /** Returns a writer of FST, whose header is completed once the run is over. */
  FstWriter fst(Path path, Function<OutputStream, FstWriter> maker) {
    ResultFile file = open(path);
    FstWriter writer = maker.apply(file.stream());
    writes.add(statistics -> file.rewriteStart(writer.header()));
    return writer;
  }

  OutputWriter outputs(Path path) {
    return new OutputWriter(stream(path), path.toString());
  }

  /** Returns a source of workers that close with the results. */
  BiFunction<WorkerOptions, Integer, WorkerPool> pools(Streams streams) {
    return (options, size) -> closing(options.open(size, streams), WorkerPool::close);
  }

  void afterwards(Path path, Summary summary) {
    ResultFile file = open(path);
    writes.add(statistics -> file.write(out -> summary.write(statistics, out)));
  }

  void afterwards(Runnable action) {
    writes.add(statistics -> action.run());
  }

  /** Warns of something that was not needed. Under {@code with}, another simulation may need it. */
  void warnUnless(boolean wasNeeded, String warning, Streams streams) {
    if (turn != null) {
      turn.warnUnless(wasNeeded, warning);
    } else if (!wasNeeded) {
      streams.warn(warning);
    }
  }

  static boolean isDevice(Path path) {
    return (Files.exists(path) && !Files.isRegularFile(path))
        || path.toString().matches("/dev/(std.*|fd/.*)");
  }

  private static Path named(Path path, String mark) {
    String name = String.valueOf(path.getFileName());
    int dot = name.indexOf('.', 1);
    return mark.isEmpty()
        ? path
        : path.resolveSibling(
            dot < 0 ? name + mark : name.substring(0, dot) + mark + name.substring(dot));
  }

  /** Returns where a result goes. */
  Path written(Path path) {
    return isDevice(path) || parts.contains(path)
        ? path
        : named(path, (number == 1 ? "" : "." + number) + tag);
  }

  private ResultFile open(Path path) {
    ResultFile file = ResultFile.create(written(path));
    closers.add(file::close);
    files.add(file);
    return file;
  }

  /** Has something closed with the results, and returns it. */
  <T> T closing(T resource, Consumer<T> close) {
    closers.add(() -> close.accept(resource));
    return resource;
  }

  /** Adds a check, which gives a line for each failure. */
  void check(String label, Supplier<List<String>> failures) {
    checks.put(label, failures);
  }

  /** Puts the files in place, and returns what the checks found. */
  List<String> finish(Statistics statistics) {
    List<String> failures = new ArrayList<>();
    checks.forEach(
        (label, check) -> check.get().forEach(line -> failures.add(label + ": " + line)));
    // No file appears until all are on the disk, so a full one leaves none of them.
    writes.forEach(write -> write.accept(statistics));
    files.forEach(file -> file.write(out -> {}));
    files.forEach(ResultFile::commit);
    gatherings.forEach(Runnable::run);
    return failures;
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}
