package org.gatewarp.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.OutputWriter;

/** The files and checks of one run. The files are opened before it, and appear only if it ends. */
final class RunResults implements AutoCloseable {
  private final List<Runnable> closers = new ArrayList<>();
  private final List<Consumer<Statistics>> writes = new ArrayList<>();
  private final List<ResultFile> files = new ArrayList<>();
  private final Map<String, Supplier<List<String>>> checks = new LinkedHashMap<>();

  private final String tag;

  RunResults() {
    this("");
  }

  /** Takes what goes before the suffix of each file's name. */
  RunResults(String tag) {
    this.tag = tag;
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

  private ResultFile open(Path path) {
    String name = String.valueOf(path.getFileName());
    int dot = name.contains(".") ? name.indexOf('.', 1) : -1;
    ResultFile file =
        ResultFile.create(
            tag.isEmpty() || (Files.exists(path) && !Files.isRegularFile(path))
                ? path
                : path.resolveSibling(
                    dot < 0 ? name + tag : name.substring(0, dot) + tag + name.substring(dot)));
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
    return failures;
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }
}
