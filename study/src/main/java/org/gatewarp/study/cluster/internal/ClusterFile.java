package org.gatewarp.study.cluster.internal;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.ledger.internal.ModelError;
import org.jspecify.annotations.Nullable;

/** Reads and writes clusters, as lines of {@code NAME = VALUE}. docs/formats.md lists the names. */
public final class ClusterFile {
  /** The clusters that come with Gatewarp. */
  public static final List<String> SHIPPED = List.of("paper", "office", "datacentre");

  private static final int VERSION = 2;
  private static final int MOST_BYTES = 1 << 20;
  private static final int USUAL_BUFFER = 4096;
  private static final double VISIT_IN_EVENTS = 2;
  private static final Pattern QUANTITY =
      Pattern.compile("(\\d{1,12}(?:\\.\\d{1,12})?) ?([A-Za-z/]*)");
  private static final Map<String, Double> TIMES =
      Map.of("ns", 1.0, "us", 1e3, "ms", 1e6, "s", 1e9);
  private static final Map<String, Double> RATES =
      Map.of("kbit/s", 1e3, "Mbit/s", 1e6, "Gbit/s", 1e9);
  private static final Map<String, Double> PLAIN = Map.of("", 1.0);
  private static final double LONGEST_NANOS = 10e9;
  private static final double WIDEST_SPEED = 1000;

  private static final List<Meter.Work> PRICED =
      List.copyOf(EnumSet.complementOf(EnumSet.of(Meter.Work.COMPUTING)));
  private static final List<String> NAMES =
      Stream.concat(
              PRICED.stream().map(Statistics::key),
              Stream.of(
                  "version",
                  "workers",
                  "speed",
                  "coordinator",
                  "latency",
                  "jitter",
                  "bandwidth",
                  "network",
                  "buffer",
                  "error",
                  "warm_up"))
          .toList();

  private final Map<String, Setting> settings = new HashMap<>();
  private final Diagnostics errors = new Diagnostics();
  private final Location end;

  private record Setting(String value, Location where) {}

  private ClusterFile(LineReader lines) {
    for (String line = lines.next(); line != null; line = lines.next()) {
      String[] pair = line.replaceFirst("(?s)#.*", "").split("=", 2);
      String name = pair[0].strip();
      Location where = lines.location(Math.max(0, line.indexOf(name)));
      if (pair.length == 1 && !name.isEmpty()) {
        errors.add(where, "expected NAME = VALUE", "");
      } else if (pair.length == 2 && !NAMES.contains(name)) {
        errors.add(
            where,
            "a cluster has no setting " + Diagnostic.quote(name),
            Spelling.hint(name, NAMES.stream()));
      } else if (pair.length == 2
          && settings.put(
                  name,
                  new Setting(
                      pair[1].strip(),
                      lines.location(line.indexOf(pair[1].strip(), pair[0].length() + 1))))
              != null) {
        errors.add(where, name + " is set twice", "");
      }
    }
    end = lines.location();
  }

  /** Returns the file that a name stands for, unless it is that of a shipped cluster. */
  public static @Nullable Path fileOf(String name) {
    return SHIPPED.contains(name) ? null : Path.of(name);
  }

  /**
   * Reads a shipped cluster, or else a file.
   *
   * @throws InputException if that is missing or bad
   */
  public static ClusterModel read(String name) {
    Path file = fileOf(name);
    if (file != null && !Files.exists(file)) {
      throw new InputException(
          new Diagnostic(
              null,
              "a cluster is paper, office, datacentre or a file, and there is no "
                  + Diagnostic.quote(name),
              Spelling.hint(name, SHIPPED.stream())));
    }
    try (LineReader lines =
        file == null
            ? LineReader.of(
                Path.of(name),
                requireNonNull(ClusterFile.class.getResourceAsStream(name + ".cluster")))
            : LineReader.open(file, MOST_BYTES)) {
      return new ClusterFile(lines).cluster(name);
    }
  }

  private ClusterModel cluster(String name) {
    Setting version = settings.get("version");
    if (version != null && !version.value.matches("[1-" + VERSION + "]")) {
      throw new InputException(
          new Diagnostic(
              version.where, "this Gatewarp reads cluster files up to version " + VERSION));
    }
    errors.throwIfAny();
    Map<Meter.Work, Double> prices = new EnumMap<>(Meter.Work.class);
    for (Meter.Work work : PRICED) {
      Double usual =
          switch (work) {
            case EVENT, SEND, RECEIVE -> null;
            case VISIT -> VISIT_IN_EVENTS * prices.getOrDefault(Meter.Work.EVENT, 0.0);
            default -> 0.0;
          };
      prices.put(work, value(Statistics.key(work), usual, 0.0, ClusterFile::time));
    }
    ClusterModel cluster =
        new ClusterModel(
            name,
            value("workers", 2, 2, text -> WorkerPool.checkSize(count(text))),
            value(
                "speed",
                List.of(1.0),
                List.of(1.0),
                text -> Arrays.stream(text.split("[ \t,]+", -1)).map(ClusterFile::speed).toList()),
            value("coordinator", 1.0, 1.0, ClusterFile::speed),
            prices,
            value("latency", null, 0.0, ClusterFile::time),
            value("jitter", 0.0, 0.0, ClusterFile::time),
            value(
                "bandwidth",
                null,
                1.0,
                text ->
                    quantity(
                        text,
                        RATES,
                        1e3,
                        1e15,
                        "a rate of at least 1kbit/s, such as 100Mbit/s or 10Gbit/s")),
            value("network", false, false, ClusterFile::isShared),
            value("buffer", USUAL_BUFFER, 0, ClusterFile::count),
            error());
    errors.throwIfAny();
    return cluster;
  }

  /**
   * {@code usual} is null for a setting that must be there, and {@code standIn} serves after an
   * error.
   */
  private <T> T value(String name, @Nullable T usual, T standIn, Function<String, T> parser) {
    Setting setting = settings.get(name);
    if (setting == null && usual == null) {
      errors.add(end, "the cluster has no " + name, "add a line " + name + " = ...");
    }
    try {
      return setting == null
          ? Objects.requireNonNullElse(usual, standIn)
          : parser.apply(setting.value);
    } catch (InputException e) {
      errors.add(e, requireNonNull(setting).where);
      return standIn;
    }
  }

  private static double time(String text) {
    return text.equals("0")
        ? 0
        : quantity(
            text, TIMES, 0, LONGEST_NANOS, "a time of up to 10s, such as 12ns, 1.5us or 2ms");
  }

  private static double speed(String text) {
    return quantity(text, PLAIN, 1 / WIDEST_SPEED, WIDEST_SPEED, "a speed from 0.001 to 1000");
  }

  private @Nullable ModelError error() {
    if (!settings.containsKey("error") && !settings.containsKey("warm_up")) {
      return null;
    }
    List<Double> ends = value("error", null, List.of(1.0, 1.0), ClusterFile::ratios);
    return new ModelError(
        ends.get(0),
        ends.get(1),
        value(
            "warm_up",
            0.0,
            0.0,
            text -> text.equals("0") ? 0 : quantity(text, TIMES, 0, 1e15, "a time, such as 2.5s")));
  }

  private static List<Double> ratios(String text) {
    List<Double> ends =
        Arrays.stream(text.split(" +to +", -1))
            .map(end -> quantity(end, PLAIN, 1e-9, 1e9, "a ratio above 0"))
            .toList();
    if (ends.size() != 2 || ends.get(0) > ends.get(1)) {
      throw new InputException(
          "expected the least and the greatest ratio, as in 0.8 to 1.3, not "
              + Diagnostic.quote(text));
    }
    return ends;
  }

  private static int count(String text) {
    if (!text.matches("\\d{1,9}")) {
      throw new InputException("expected a whole number, not " + Diagnostic.quote(text));
    }
    return Integer.parseInt(text);
  }

  private static boolean isShared(String text) {
    if (!text.matches("switch|shared")) {
      throw new InputException("expected switch or shared, not " + Diagnostic.quote(text));
    }
    return text.equals("shared");
  }

  private static double quantity(
      String text, Map<String, Double> units, double least, double most, String what) {
    Matcher parts = QUANTITY.matcher(text);
    double value =
        parts.matches()
            ? Double.parseDouble(parts.group(1)) * units.getOrDefault(parts.group(2), Double.NaN)
            : Double.NaN;
    if (Double.isNaN(value) || value < least || value > most) {
      throw new InputException("expected " + what + ", not " + Diagnostic.quote(text));
    }
    return value;
  }

  /** Returns the text of a cluster's file, to three digits, in the oldest version that holds it. */
  public static String text(ClusterModel cluster) {
    ModelError error = cluster.error();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "version = " + (error == null ? 1 : VERSION),
                "workers = " + cluster.workers(),
                "speed = "
                    + cluster.speeds().stream()
                        .map(ClusterFile::rounded)
                        .collect(Collectors.joining(" ")),
                "coordinator = " + rounded(cluster.coordinatorSpeed())));
    PRICED.forEach(work -> lines.add(Statistics.key(work) + " = " + timeText(cluster.price(work))));
    lines.addAll(
        List.of(
            "latency = " + timeText(cluster.latency()),
            "jitter = " + timeText(cluster.jitter()),
            "bandwidth = " + rounded(cluster.bitsPerSecond() / 1e6) + "Mbit/s",
            "network = " + (cluster.shared() ? "shared" : "switch"),
            "buffer = " + cluster.buffer()));
    if (error != null) {
      lines.add("error = " + rounded(error.least()) + " to " + rounded(error.most()));
      lines.add("warm_up = " + rounded(Math.rint(error.warmUpNanos() / 1e6) / 1e3) + "s");
    }
    return String.join("\n", lines) + "\n";
  }

  private static String timeText(double nanos) {
    return nanos < 1e3
        ? rounded(Math.rint(1e3 * nanos) / 1e3) + "ns"
        : rounded(Math.min(LONGEST_NANOS, nanos) / 1e3) + "us";
  }

  private static String rounded(double value) {
    return new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
