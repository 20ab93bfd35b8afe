package org.gatewarp.verify;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.internal.Words;
import org.gatewarp.simulator.output.Activity;

/** How often each net rose and fell, in one run or many. A net is covered once it has done both. */
public final class ToggleCoverage {
  private static final String HEADER = "# gatewarp toggle coverage, version 1";
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");

  private final Map<String, long[]> counts = new LinkedHashMap<>();

  private ToggleCoverage() {}

  /** Returns the coverage of a finished run. */
  public static ToggleCoverage of(Netlist netlist, Activity activity) {
    ToggleCoverage coverage = new ToggleCoverage();
    for (int net : netlist.visibleNets()) {
      coverage.counts.put(
          netlist.netName(net), new long[] {activity.rises(net), activity.falls(net)});
    }
    return coverage;
  }

  /** Reads what {@link #write} wrote. */
  public static ToggleCoverage read(Path file) {
    ToggleCoverage coverage = new ToggleCoverage();
    try (LineReader lines = LineReader.open(file, BenchReader.MAX_BYTES)) {
      if (!String.valueOf(lines.next()).strip().equals(HEADER)) {
        throw new InputException(
            new Diagnostic(lines.location(), "this is not toggle coverage of version 1"));
      }
      for (String line = lines.next(); line != null; line = lines.next()) {
        List<String> words = Words.of(line);
        if (words.size() == 3
            && COUNT.matcher(words.get(1)).matches()
            && COUNT.matcher(words.get(2)).matches()) {
          coverage.counts.put(
              words.get(0),
              new long[] {Long.parseLong(words.get(1)), Long.parseLong(words.get(2))});
        } else if (!words.isEmpty() && !words.get(0).startsWith("#")) {
          throw new InputException(
              new Diagnostic(lines.location(), "expected a net, its rises and its falls"));
        }
      }
    }
    return coverage;
  }

  /**
   * Adds another run's counts to these.
   *
   * @throws InputException if it is of other nets
   */
  public void add(ToggleCoverage other) {
    if (!counts.keySet().equals(other.counts.keySet())) {
      throw new InputException("the coverage files are of different netlists");
    }
    other.counts.forEach(
        (net, more) -> counts.merge(net, more, (a, b) -> new long[] {a[0] + b[0], a[1] + b[1]}));
  }

  /** Returns the nets that are not covered, each with what it never did. */
  public Map<String, String> uncovered() {
    Map<String, String> uncovered = new LinkedHashMap<>();
    counts.forEach(
        (net, count) -> {
          if (count[0] == 0 || count[1] == 0) {
            uncovered.put(
                net, count[0] > 0 ? "never fell" : count[1] > 0 ? "never rose" : "never toggled");
          }
        });
    return uncovered;
  }

  /** Returns a line that sums the coverage up. */
  public String summary() {
    int covered = counts.size() - uncovered().size();
    return String.format(
        Locale.ROOT,
        "toggle coverage %.1f%%: %d of %d nets rose and fell",
        100.0 * covered / Math.max(1, counts.size()),
        covered,
        counts.size());
  }

  public void write(Writer out) throws IOException {
    out.write(HEADER + "\n# net rises falls\n");
    for (Map.Entry<String, long[]> net : counts.entrySet()) {
      out.write(net.getKey() + " " + net.getValue()[0] + " " + net.getValue()[1] + "\n");
    }
  }
}
