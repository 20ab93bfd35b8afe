package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.verify.why.internal.Explainer;
import org.gatewarp.verify.why.internal.History;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gatewarp why}. */
@Command(
    description = "Explain a net's value: where its x came from, or which path changed it last.",
    footer = "  gatewarp why examples/counter.bench --random 9 --init x --net wraps --cycle 3")
final class WhyCommand extends Subcommand implements Callable<Integer> {
  @Mixin private NetlistOptions source;

  @Mixin private StimulusOptions stimulus;

  @Option(names = "--net", paramLabel = "NET", required = true)
  private String net = "";

  @Option(names = "--cycle", paramLabel = "K")
  private @Nullable Long cycle;

  @Option(names = "--time", paramLabel = "T", converter = Converters.Time.class)
  private @Nullable Long time;

  /** These are taken so that the command line of a run can be used as it is. */
  @Mixin ResultOptions results;

  @Mixin EngineOptions engine;

  @Spec private CommandSpec command;

  @Override
  public Integer call() {
    Usage.reject((cycle == null) == (time == null), "give either --cycle or --time");
    stimulus.allowReplay(false);
    stimulus.stimulus();
    List<String> unused =
        Stream.of("results", "engine")
            .flatMap(group -> Usage.given(requireNonNull(command.mixins().get(group))).stream())
            .toList();
    if (!unused.isEmpty()) {
      streams.warn(
          "why runs on one thread and only prints, so it passes over " + String.join(", ", unused));
    }
    results.watch.power.shareCorner(source.delays);
    Netlist netlist = stimulus.read(source, streams);
    int[] nets = Explainer.find(netlist, net);
    Question question =
        new Question(net, cycle != null, cycle != null ? cycle : requireNonNull(time));
    long tick = question.tick(netlist, stimulus.stimulus(), stimulus.period(netlist));
    Map<Integer, Integer> recorded =
        stimulus.stimulus() instanceof DumpReplay dump
            ? dump.valuesAt(netlist, nets, tick)
            : Map.of();
    try (History history = replayAsRecorded(netlist, recorded, tick)) {
      Explainer explainer = new Explainer(history);
      explainer.lines(explainer.explain(nets, tick)).forEach(streams.out()::println);
      differences(history, recorded, tick)
          .forEach(
              each ->
                  streams.warn(
                      "the dump has "
                          + netlist.netName(each)
                          + " at "
                          + (char) Logic.symbol(requireNonNull(recorded.get(each)))
                          + " then, so it was made with other delays or first values"));
    }
    return 0;
  }

  /** Where a dump has an x that the usual start does not give, its storage started unknown. */
  private History replayAsRecorded(Netlist netlist, Map<Integer, Integer> recorded, long tick) {
    History usual = stimulus.history(netlist, stimulus.init());
    if (stimulus.hasInit()
        || !usual.reaches(tick)
        || differences(usual, recorded, tick).stream()
            .noneMatch(each -> requireNonNull(recorded.get(each)) == Logic.X)) {
      return usual;
    }
    usual.close();
    streams.warn("the dump has an x there, so storage starts as x; --init sets another start");
    return stimulus.history(netlist, Logic.X);
  }

  private static List<Integer> differences(
      History history, Map<Integer, Integer> recorded, long tick) {
    return recorded.entrySet().stream()
        .filter(each -> Rows.read(history.value(each.getKey(), tick)) != each.getValue())
        .map(Map.Entry::getKey)
        .toList();
  }
}
