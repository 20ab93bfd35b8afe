package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.verify.ToggleCoverage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatewarp coverage}. */
@Command(
    description =
        "Merge the toggle coverage of runs, and list the nets that did not both rise and fall.",
    footer = {
      "  gatewarp run examples/counter.bench --random 20 --coverage first.toggles",
      "  gatewarp coverage first.toggles --out all.toggles"
    })
final class CoverageCommand extends Subcommand implements Runnable {

  @Parameters(arity = "1..*", paramLabel = "FILE", description = "Files from 'run --coverage'.")
  private List<Path> files;

  @Option(names = "--out", paramLabel = "FILE")
  private @Nullable Path out;

  @Override
  public void run() {
    Usage.checkDistinct(new ArrayList<>(files), Arrays.asList(out));
    ToggleCoverage merged = ToggleCoverage.read(files.get(0));
    files.stream().skip(1).map(ToggleCoverage::read).forEach(merged::add);
    if (out != null) {
      ResultFile.write(out, merged::write);
    }
    merged.uncovered().forEach((net, missed) -> streams.print("%s %s", net, missed));
    streams.flush();
    streams.say(merged.summary());
  }
}
