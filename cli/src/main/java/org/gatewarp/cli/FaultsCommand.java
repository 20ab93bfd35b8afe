package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.verify.Campaign;
import org.gatewarp.verify.Fault;
import org.gatewarp.verify.FaultLists;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatewarp faults}. */
@Command(
    description =
        "Grade vectors, a replay or scan patterns against faults, or classify random upsets of"
            + " flip-flops. It prints a line a fault.",
    footer = "  gatewarp faults examples/counter.bench --random 100 --stats faults.json")
final class FaultsCommand extends BatchCommand<Serializable, Serializable> {
  private static final int MOST_INSTANCES_TOLD = 30;

  enum FaultModel {
    STUCK,
    TRANSITION
  }

  @Option(names = "--list", paramLabel = "FILE")
  private @Nullable Path list;

  @Option(names = "--uncollapsed")
  private boolean uncollapsed;

  @Option(names = "--fault-model", paramLabel = "stuck|transition")
  private @Nullable FaultModel model;

  @Option(names = "--upsets", paramLabel = "N")
  private @Nullable Integer upsets;

  @Option(names = "--upset-seed", paramLabel = "S")
  private @Nullable Long upsetSeed;

  @Option(names = "--out", paramLabel = "FILE")
  private @Nullable Path out;

  @Option(names = "--undetected", paramLabel = "FILE")
  private @Nullable Path undetected;

  @Option(names = "--stats", paramLabel = "FILE")
  private @Nullable Path stats;

  private @Nullable Netlist netlist;
  private @Nullable Campaign campaign;

  private Netlist netlist() {
    stimulus.allowReplay(false);
    netlist = netlist == null ? stimulus.read(source, streams) : netlist;
    return netlist;
  }

  private Campaign campaign() {
    campaign =
        campaign == null
            ? new Campaign(
                netlist(), stimulus.stimulus(), stimulus.period(netlist()), stimulus.init())
            : campaign;
    return campaign;
  }

  @Override
  List<Serializable> work(List<Serializable> items, int threads) {
    try (Campaign open = campaign()) {
      return new ArrayList<>(
          upsets != null
              ? open.classify(as(Campaign.Upset.class, items), threads)
              : model == FaultModel.TRANSITION
                  ? open.gradeTransitions(as(Fault.class, items), threads)
                  : open.grade(as(Fault.class, items), threads));
    }
  }

  private static <T> List<T> as(Class<T> type, List<Serializable> items) {
    return items.stream().map(type::cast).toList();
  }

  @Override
  public Integer call() {
    Usage.noEffect(upsets == null ? upsetSeed : null, "--upset-seed", "without --upsets");
    Usage.noEffect(upsets == null ? null : list, "--list", "with --upsets");
    Usage.noEffect(upsets == null ? null : undetected, "--undetected", "with --upsets");
    Usage.noEffect(upsets == null ? null : model, "--fault-model", "with --upsets");
    Usage.noEffect(
        (uncollapsed && (upsets != null || list != null)) ? true : null,
        "--uncollapsed",
        "with --upsets or --list");
    stimulus.allowReplay(false);
    stimulus.check();
    List<@Nullable Path> inputs = source.files();
    inputs.addAll(Arrays.asList(stimulus.file(), list));
    source.checkDistinct(inputs, Arrays.asList(out, undetected, stats));
    try (ResultFile table = out == null ? null : ResultFile.create(out);
        ResultFile json = stats == null ? null : ResultFile.create(stats);
        ResultFile missed = undetected == null ? null : ResultFile.create(undetected)) {
      Map<String, Object> figures = new LinkedHashMap<>();
      figures.put("engine", campaign().isTimed() ? "sequential" : "cycle");
      figures.put("cycles", campaign().cycles());
      long begun = System.nanoTime();
      List<String> lines =
          upsets == null ? gradeFaults(figures, missed) : classifyUpsets(upsets, figures);
      figures.put("simulate_seconds", (System.nanoTime() - begun) / 1e9);
      if (table == null) {
        lines.forEach(streams.out()::println);
      } else {
        table.commit(writer -> writer.write(String.join("\n", lines) + "\n"));
      }
      if (json != null) {
        json.commit(writer -> Json.write(figures, writer));
      }
      streams.flush();
      streams.say(summary(figures));
    }
    return 0;
  }

  private String summary(Map<String, Object> figures) {
    return upsets == null
        ? String.format(
            Locale.ROOT,
            "%s of %s faults detected in %s cycles: coverage %.2f%%",
            figures.get("detected"),
            figures.get("faults"),
            figures.get("cycles"),
            100 * (Double) requireNonNull(figures.get("coverage")))
        : upsets
            + " upsets: "
            + figures.get("masked")
            + " masked, "
            + figures.get("latent")
            + " latent, "
            + figures.get("failing")
            + " failing";
  }

  private String describe(Campaign.Detection detection) {
    return "at cycle " + detection.cycle() + " on " + netlist().outputName(detection.output());
  }

  private List<String> gradeFaults(Map<String, Object> figures, @Nullable ResultFile missed) {
    List<Map.Entry<String, Fault>> listed =
        list == null ? List.of() : FaultLists.entries(list, netlist());
    List<Fault> faults =
        list != null
            ? listed.stream().map(Map.Entry::getValue).toList()
            // Faults that are the same when stuck need not be when they are slow.
            : uncollapsed || model == FaultModel.TRANSITION
                ? FaultLists.uncollapsed(netlist())
                : FaultLists.collapsed(netlist());
    campaign().warnings().forEach(streams::warn);
    List<Campaign.Detection> found =
        as(Campaign.Detection.class, distribute(new ArrayList<>(faults), Campaign.PASS));
    List<String> lines = new ArrayList<>();
    List<Fault> left = new ArrayList<>();
    TreeMap<Long, Long> byCycle = new TreeMap<>();
    for (int i = 0; i < faults.size(); i++) {
      String fault = list == null ? faults.get(i).describe(netlist()) : listed.get(i).getKey();
      if (found.get(i).detected()) {
        byCycle.merge(found.get(i).cycle(), 1L, Long::sum);
      } else {
        left.add(faults.get(i));
      }
      lines.add(
          fault
              + (found.get(i).detected() ? " detected " + describe(found.get(i)) : " undetected"));
    }
    long detected = 0;
    List<List<Long>> curve = new ArrayList<>();
    for (Map.Entry<Long, Long> step : byCycle.entrySet()) {
      detected += step.getValue();
      curve.add(List.of(step.getKey(), detected));
    }
    figures.put("faults", faults.size());
    figures.put("detected", detected);
    figures.put("coverage", (double) detected / Math.max(1, faults.size()));
    figures.put("coverage_curve", curve);
    figures.put("instances", byInstance(faults, found));
    if (missed != null) {
      missed.commit(writer -> writer.append(FaultLists.text(left, netlist())));
    }
    return lines;
  }

  /**
   * Returns the coverage of each instance of the hierarchy, with all that is in it. It tells of the
   * outermost ones.
   */
  private Map<String, Object> byInstance(List<Fault> faults, List<Campaign.Detection> found) {
    Map<String, IntSummaryStatistics> sums = new TreeMap<>();
    Set<String> outermost = new TreeSet<>();
    for (int i = 0; i < faults.size(); i++) {
      List<String> scopes = FaultLists.scopes(faults.get(i), netlist());
      scopes.stream().findFirst().ifPresent(outermost::add);
      for (String scope : scopes) {
        sums.computeIfAbsent(scope, unused -> new IntSummaryStatistics())
            .accept(found.get(i).detected() ? 1 : 0);
      }
    }
    Map<String, Object> instances = new LinkedHashMap<>();
    sums.forEach(
        (scope, sum) -> {
          instances.put(
              scope,
              new TreeMap<>(
                  Map.of(
                      "faults",
                      sum.getCount(),
                      "detected",
                      sum.getSum(),
                      "coverage",
                      sum.getAverage())));
          if (outermost.contains(scope) && outermost.size() <= MOST_INSTANCES_TOLD) {
            streams.say(
                String.format(
                    Locale.ROOT,
                    "%6.2f%% of %d faults in %s",
                    100 * sum.getAverage(),
                    sum.getCount(),
                    Diagnostic.printable(scope)));
          }
        });
    return instances;
  }

  private List<String> classifyUpsets(int count, Map<String, Object> figures) {
    List<Campaign.Upset> flips = campaign().randomUpsets(count, upsetSeed == null ? 1 : upsetSeed);
    List<Campaign.Aftermath> found =
        as(Campaign.Aftermath.class, distribute(new ArrayList<>(flips), Campaign.PASS));
    figures.put("upsets", count);
    for (Campaign.Effect effect : Campaign.Effect.values()) {
      figures.put(
          Statistics.key(effect), found.stream().filter(each -> each.effect() == effect).count());
    }
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                netlist().netName(flips.get(i).flipFlop())
                    + " flipped at cycle "
                    + flips.get(i).cycle()
                    + " "
                    + Statistics.key(found.get(i).effect())
                    + (found.get(i).detection().detected()
                        ? " " + describe(found.get(i).detection())
                        : ""))
        .toList();
  }
}
