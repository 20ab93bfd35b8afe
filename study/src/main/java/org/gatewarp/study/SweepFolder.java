package org.gatewarp.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.CSVRecord;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.ResultFile;

/** A sweep's stored results: results.csv, and sweep.json, which says whose they are. */
final class SweepFolder {
  private static final int VERSION = 1;

  /** A spreadsheet would take a cell that starts so for a formula; a quote keeps it text. */
  private static final Pattern NEEDS_GUARD = Pattern.compile("^(?=[=+\\-@\\t\\r'])");

  private final Path table;
  private final List<String> axes;
  private final List<Row> rows = new ArrayList<>();

  /** Opens the folder, and reads what an earlier call of the same sweep left there. */
  SweepFolder(Path folder, Experiment experiment, List<String> axes) {
    this.axes = axes;
    table = folder.resolve("results.csv");
    Path description = folder.resolve("sweep.json");
    try {
      Files.createDirectories(folder);
      if (Files.exists(table)) {
        check(
            JsonParser.parseString(Files.readString(description)).getAsJsonObject(),
            experiment,
            folder);
        read();
      }
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException("cannot go on with a sweep in " + folder + ": " + Causes.of(e));
    }
    JsonObject json = new JsonObject();
    json.addProperty("version", VERSION);
    json.addProperty("identity", experiment.identity());
    ResultFile.write(description, out -> out.write(json + "\n"));
  }

  private static void check(JsonObject description, Experiment experiment, Path folder) {
    if (description.get("version").getAsInt() != VERSION) {
      throw new InputException(folder + " holds a sweep of a later version than " + VERSION);
    }
    if (!experiment.hasIdentity(description.get("identity").getAsString())) {
      throw new InputException(
          folder + " holds a sweep of another circuit, stimulus or options; use a new folder");
    }
  }

  List<Row> rows() {
    return rows;
  }

  private void read() throws IOException {
    CSVFormat format = CSVFormat.RFC4180.builder().setHeader().get();
    try (CSVParser records = CSVParser.parse(table, UTF_8, format)) {
      for (CSVRecord record : records) {
        Map<String, String> values = new LinkedHashMap<>();
        axes.stream()
            .filter(axis -> !record.get(axis).isEmpty())
            .forEach(axis -> values.put(axis, record.get(axis).replaceFirst("^'", "")));
        Map<String, Double> measures = new HashMap<>();
        Row.MEASURES.stream()
            .filter(name -> record.isSet(name) && !record.get(name).isEmpty())
            .forEach(name -> measures.put(name, Double.valueOf(record.get(name))));
        rows.add(
            new Row(
                record.get("run").equals("baseline"),
                new Point(values),
                Integer.parseInt(record.get("repeat")),
                Row.Status.valueOf(record.get("status").toUpperCase(Locale.ROOT)),
                record.get("digest").replaceFirst("^sha256:", ""),
                measures));
      }
    }
  }

  /** Adds a row. The table is replaced whole, so an interruption cannot tear it. */
  void add(Row row) {
    rows.add(row);
    ResultFile.write(
        table,
        out -> {
          CSVPrinter printer = new CSVPrinter(out, CSVFormat.RFC4180);
          printer.printRecord(
              Stream.of(
                      List.of("run"),
                      axes,
                      List.of("repeat", "status"),
                      Row.MEASURES,
                      List.of("clock", "limit", "digest"))
                  .flatMap(List::stream)
                  .toList());
          for (Row each : rows) {
            printer.printRecord(cells(each));
          }
        });
  }

  private List<Object> cells(Row row) {
    List<Object> cells = new ArrayList<>(List.of(row.baseline() ? "baseline" : "point"));
    axes.forEach(
        axis ->
            cells.add(
                NEEDS_GUARD
                    .matcher(row.point().values().getOrDefault(axis, ""))
                    .replaceFirst("'")));
    cells.add(row.repeat());
    cells.add(row.status().name().toLowerCase(Locale.ROOT));
    for (String name : Row.MEASURES) {
      Double value = row.measures().get(name);
      cells.add(
          value == null ? "" : BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
    }
    cells.add(row.measures().isEmpty() ? "" : row.isModelled() ? "modelled" : "measured");
    cells.add(row.baseline() || row.measures().isEmpty() ? "" : row.limit());
    cells.add(row.digest().isEmpty() ? "" : "sha256:" + row.digest());
    return cells;
  }
}
