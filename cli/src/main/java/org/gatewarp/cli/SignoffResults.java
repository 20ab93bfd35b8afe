package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.study.Reports;
import org.gatewarp.verify.JunitReport;
import org.gatewarp.verify.Regression;
import org.gatewarp.verify.signoff.internal.Signoff;
import org.gatewarp.verify.signoff.internal.Verdict;
import org.gatewarp.verify.why.internal.PathTable;
import org.jspecify.annotations.Nullable;

/**
 * What {@code signoff} prints and writes. The files are written whole at the start and after each
 * corner, so they keep what is finished, and never show an earlier run's pass.
 */
final class SignoffResults implements Signoff.Listener, AutoCloseable {
  /**
   * That of {@code signoff.json}. A later release may add keys, but changes none without a new one.
   */
  private static final int VERSION = 1;

  private static final String UNFINISHED = "it was not finished";
  private static final long LINE_NANOS = 10_000_000_000L;

  private final Path folder;
  private final Streams streams;
  private final List<String> command;
  private final long begun = System.nanoTime();
  private final Map<String, Verdict> verdicts = new LinkedHashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<String> designs = new LinkedHashSet<>();
  private String design = "the design";
  private @Nullable String error;
  private @Nullable Progress bar;
  private long allTicks;
  private long lastLine;
  private int status;

  /** The stored form. {@code error} is what has kept all the corners from being judged. */
  private record Stored(
      int version,
      String design,
      boolean passed,
      @Nullable String error,
      List<String> command,
      List<String> warnings,
      List<Verdict> corners) {}

  SignoffResults(Path folder, List<CornerOption> corners, List<String> command, Streams streams) {
    this.folder = ResultFile.folder(folder);

    this.command = command;
    this.streams = streams;
    corners.forEach(
        corner -> verdicts.put(corner.name(), Verdict.failed(corner.name(), UNFINISHED)));
    write();
  }

  static List<Path> filesIn(Path folder) {
    return Stream.of("signoff.json", "junit.xml", "report.html").map(folder::resolve).toList();
  }

  synchronized void name(String oneDesign) {
    designs.add(oneDesign);
    design = String.join(", ", designs);
  }

  /** Hears that the replays start, and how long they are together. */
  synchronized void expect(long ticks) {
    allTicks = Math.max(1, ticks);
    lastLine = System.nanoTime();
    bar = Progress.hasTerminal() ? new Progress("replayed, %", 100) : null;
  }

  @Override
  public synchronized void warn(String cause) {
    if (warnings.add(cause)) {
      streams.warn(cause);
    }
  }

  @Override
  public synchronized void progress(long ticks) {
    long percent = Math.min(100, (long) (100.0 * ticks / allTicks));
    if (bar != null) {
      bar.reach(percent);
    } else if (System.nanoTime() - lastLine > LINE_NANOS) {
      lastLine = System.nanoTime();
      streams.say("gatewarp: replayed " + percent + "%");
    }
  }

  @Override
  public synchronized void judged(Verdict verdict, @Nullable Throwable failure) {
    verdicts.put(verdict.name(), verdict);
    streams.say(
        "gatewarp: corner "
            + verdict.name()
            + (verdict.passed() ? " passes" : failure == null ? " fails" : " cannot be judged"));
    status = Math.max(status, failure == null ? 0 : Main.fail(failure, streams, false));
    write();
  }

  /** Notes why no corner, or no further one, can be judged. */
  synchronized void fail(String cause) {
    error = cause;
    write();
  }

  private boolean hasPassed() {
    return error == null && verdicts.values().stream().allMatch(Verdict::passed);
  }

  private void write() {
    List<Path> files = filesIn(folder);
    Object stored =
        Json.treeOf(
            new Stored(
                VERSION,
                design,
                hasPassed(),
                error,
                command,
                warnings.stream().sorted().toList(),
                List.copyOf(verdicts.values())));
    ResultFile.write(files.get(0), out -> Json.write(stored, out));
    List<Regression.Verdict> cases = verdicts.values().stream().flatMap(this::cases).toList();
    ResultFile.write(
        files.get(1),
        out -> JunitReport.write(design, cases, (System.nanoTime() - begun) / 1e9, out));
    ResultFile.write(files.get(2), out -> Reports.signoff(out, design, stored));
  }

  private Stream<Regression.Verdict> cases(Verdict corner) {
    return Stream.concat(
        corner.tests().stream()
            .map(
                test ->
                    new Regression.Verdict(
                        corner.name() + ": " + test.name(),
                        test.passed() ? Regression.Status.PASS : Regression.Status.FAIL,
                        0,
                        test.problems())),
        Stream.ofNullable(corner.error())
            .map(
                cause ->
                    new Regression.Verdict(
                        corner.name(),
                        Regression.Status.ERROR,
                        0,
                        List.of(cause.equals(UNFINISHED) && error != null ? error : cause))));
  }

  /** Prints the verdicts, and returns the exit status. */
  synchronized int finish() {
    close();
    write();
    verdicts.values().forEach(this::explain);
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "corner",
                    "verdict",
                    "violations",
                    "waived",
                    "setup slack",
                    "hold slack",
                    "least period",
                    "worst paths unused")));
    for (Verdict corner : verdicts.values()) {
      rows.add(
          corner.tests().isEmpty()
              ? List.of(corner.name(), "ERROR", "", "", "", "", "", "")
              : List.of(
                  corner.name(),
                  corner.passed() ? "pass" : "FAIL",
                  Long.toString(corner.violations()),
                  Long.toString(corner.waived()),
                  time(corner.setupSlackPs()),
                  time(corner.holdSlackPs()),
                  time(corner.leastPeriodPs()),
                  corner.worstPaths().stream().filter(path -> !path.used()).count()
                      + " of "
                      + corner.worstPaths().size()));
    }
    PathTable.lines(rows).forEach(streams.out()::println);
    streams.print(
        "%nsign-off of %s %s; see %s",
        Diagnostic.printable(design), hasPassed() ? "passes" : "FAILS", filesIn(folder).get(2));
    return Math.max(status, hasPassed() ? 0 : Main.CHECK_FAILED);
  }

  private static String time(@Nullable Long ticks) {
    return ticks == null ? "-" : Ticks.inNanoseconds(ticks);
  }

  private void explain(Verdict corner) {
    List<String> lines = new ArrayList<>();
    Stream.ofNullable(corner.error()).forEach(lines::add);
    Verdict.FirstDifference first = corner.firstDifference();
    if (first != null) {
      lines.addAll(List.of("the first difference: " + first.headline(), first.explanation()));
      lines.addAll(PathTable.lines(first.dataPath()));
      if (!first.clockPath().isEmpty()) {
        lines.add("The clock's edge came this way:");
        lines.addAll(PathTable.lines(first.clockPath()));
      }
      lines.addAll(List.of("waveform: " + first.waveform(), "to explain it: " + first.why()));
    }
    corner.causes().forEach(cause -> lines.add(cause.headline() + "; the worst: " + cause.worst()));
    if (!lines.isEmpty()) {
      streams.print(
          "corner %s%n  %s%n", corner.name(), String.join(System.lineSeparator() + "  ", lines));
    }
  }

  @Override
  public synchronized void close() {
    if (bar != null) {
      bar.close();
      bar = null;
    }
  }
}
