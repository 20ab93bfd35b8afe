package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.VcdWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What to keep of a run's waveforms. */
final class WaveOptions {
  @Option(names = "--vcd-nets", paramLabel = "PATTERN", split = ",")
  private @Nullable List<String> nets;

  @Option(names = "--vcd-from", paramLabel = "T", converter = Converters.Time.class)
  private long from;

  @Option(names = "--vcd-to", paramLabel = "T", converter = Converters.Time.class)
  private long to = Long.MAX_VALUE;

  @Option(names = "--vcd-buses")
  private boolean buses;

  @Spec(Spec.Target.SELF)
  private CommandSpec group;

  /** Fails if these were given though no waveform is written. */
  void check(boolean dumps) {
    Usage.noEffect(dumps ? List.of() : Usage.given(group), "without a waveform to write");
  }

  /** Fails if buses were asked for though no VCD is written. FST always has them. */
  void checkBuses(boolean writesVcd) {
    Usage.noEffect((writesVcd || !buses) ? null : buses, "--vcd-buses", "without --vcd");
  }

  VcdWriter.Selection selection() {
    return new VcdWriter.Selection(nets == null ? VcdWriter.Selection.ALL.nets() : nets, from, to);
  }

  VcdWriter writer(Netlist netlist, Path file, RunResults results) {
    return new VcdWriter(netlist, results.stream(file), file.toString(), selection(), buses);
  }

  FstWriter fstWriter(Netlist netlist, Path file, RunResults results) {
    return results.fst(file, out -> new FstWriter(netlist, out, file.toString(), selection()));
  }
}
