package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The netlist that a command works on. */
final class NetlistOptions {
  @Parameters(index = "0", paramLabel = "NETLIST", description = "A .bench file.")
  private Path file;

  @Option(
      names = "--mux-order",
      paramLabel = "abc|swapped",
      description = "Read MUX(s, a, b) as s ? a : b (abc, the default) or as s ? b : a.")
  private MuxOrder muxOrder = MuxOrder.UNSTATED;

  List<@Nullable Path> files() {
    return new ArrayList<>(List.of(file));
  }

  Netlist read(Streams streams) {
    return BenchReader.read(file, muxOrder, warning -> streams.say(warning.asWarning()));
  }
}
