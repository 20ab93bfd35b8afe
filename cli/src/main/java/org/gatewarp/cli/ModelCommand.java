package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.model.ModelCheckException;
import org.gatewarp.simulator.model.ModelRun;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp model}. */
@Command(
    description = "Run one of the papers' models or your own, and print its figures.",
    footer = "  gatewarp model queue --config examples/queue.config --workers 2")
final class ModelCommand extends Subcommand implements Callable<Integer> {

  @Mixin private ModelOptions model;

  @Option(names = "--check")
  private boolean check;

  @Option(names = "--stats", paramLabel = "FILE")
  private @Nullable Path stats;

  @Override
  public Integer call() {
    List<@Nullable Path> inputs = new ArrayList<>(model.workers().files());
    inputs.add(model.config());
    Usage.checkDistinct(inputs, Arrays.asList(stats));
    try (RunResults results = new RunResults();
        ResultFile file = stats == null ? null : ResultFile.create(stats)) {
      ModelRun.Outcome outcome = model.run(check, streams.backend(), results.pools(streams));
      outcome
          .figures()
          .forEach(
              (name, value) ->
                  streams.print(
                      "%s %s",
                      name,
                      value instanceof Double real
                          ? String.format(Locale.ROOT, "%.6f", real)
                          : value));
      streams.flush();
      if (file != null) {
        Map<String, Object> figures = outcome.statistics().toMap();
        figures.putAll(
            Map.of(
                "model",
                model.name(),
                "exact",
                outcome.exact(),
                "results",
                outcome.figures(),
                "digest",
                outcome.digest()));
        file.commit(writer -> Json.write(figures, writer));
      }
      streams.say(Summary.of(model.name(), outcome.statistics()));
      if (!outcome.exact()) {
        streams.warn(
            "these results are approximate: there were "
                + outcome.statistics().total(Counter.CAUSALITY_VIOLATIONS)
                + " causality violations");
      }
      return 0;
    } catch (ModelCheckException e) {
      streams.say("gatewarp: " + e.getMessage());
      return Main.CHECK_FAILED;
    }
  }
}
