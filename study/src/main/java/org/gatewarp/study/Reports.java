package org.gatewarp.study;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.ledger.Tracing;

/**
 * Self-contained HTML reports, drawn by Apache ECharts. What users named goes in only as JSON data,
 * which the page shows as text.
 */
@API(status = API.Status.INTERNAL)
public final class Reports {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final int MOST_NETS = 20;

  private Reports() {}

  /** Writes the report of one run. It has a timeline if the run was traced. */
  public static void run(Writer out, String name, Statistics statistics) throws IOException {
    run(out, name, statistics, Map.of());
  }

  /** The same, with what was found in the design under the keys that {@code run.js} reads. */
  public static void run(
      Writer out, String name, Statistics statistics, Map<String, Object> findings)
      throws IOException {
    Map<String, Object> data = new LinkedHashMap<>(findings);
    data.put("title", name);
    data.put("statistics", statistics.toMap());
    if (statistics.workers() > 1 && !statistics.perWorker().isEmpty()) {
      data.put("limit", Limit.of(Row.measure(statistics)));
    }
    data.put("samples", statistics.timeline().workers().stream().map(Tracing::samples).toList());
    data.put(
        "stragglers",
        statistics.timeline().stragglers().entrySet().stream()
            .sorted(
                Map.Entry.<String, Long>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry::getKey))
            .limit(MOST_NETS)
            .map(entry -> List.of(entry.getKey(), entry.getValue()))
            .toList());
    page(out, data, "run.js");
  }

  /** Writes the report of a sign-off, from what {@code signoff.json} has. */
  public static void signoff(Writer out, String name, Object results) throws IOException {
    page(out, Map.of("title", name, "results", results), "signoff.js");
  }

  static void sweep(
      Path file,
      Experiment experiment,
      Map<String, List<String>> axes,
      List<Row> rows,
      Optional<Point> best) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("title", experiment.name());
    data.put("axes", axes);
    data.put("rows", rows);
    data.put("limits", rows.stream().map(Row::limit).toList());
    best.ifPresent(point -> data.put("best", point));
    best.ifPresent(point -> data.put("command", experiment.command(point)));
    ResultFile.write(file, out -> page(out, data, "sweep.js"));
  }

  private static void page(Writer out, Map<String, Object> data, String script) throws IOException {
    out.write(resource("page.html"));
    // Gson writes '<' as an escape, so no name can close this element.
    out.write(
        "<script id=\"data\" type=\"application/json\">" + new Gson().toJson(data) + "</script>\n");
    for (String source : List.of(ECHARTS, "charts.js", script)) {
      out.write("<script>\n" + resource(source) + "</script>\n");
    }
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Reports.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
