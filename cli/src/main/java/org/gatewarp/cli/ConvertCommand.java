package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.bench.BenchWriter;
import org.gatewarp.netlist.blif.BlifWriter;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.verilog.VerilogWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp convert}. */
@Command(
    description = "Write a netlist as .bench, BLIF or Verilog, as the result's name says.",
    footer = "  gatewarp convert examples/counter.bench --out counter.v")
final class ConvertCommand extends Subcommand implements Runnable {

  @Mixin private NetlistOptions source;

  @Option(names = "--out", paramLabel = "FILE", required = true)
  private Path out = Path.of("");

  @Override
  public void run() {
    source.checkDistinct(source.files(), List.of(out));
    Usage.reject(NetlistReader.Format.of(out).isEmpty(), "--out must end in .bench, .blif or .v");
    Netlist netlist = source.read(streams);
    write(netlist, out);
    if (netlist.hasDelays()) {
      streams.warn("the delays and timing checks are not written");
    }
  }

  /** Writes a netlist in the format that the file's name stands for, or else as .bench. */
  static void write(Netlist netlist, Path file) {

    ResultFile.write(
        file,
        writer -> {
          switch (NetlistReader.Format.of(file).orElse(NetlistReader.Format.BENCH)) {
            case BENCH -> BenchWriter.write(netlist, writer);
            case BLIF -> BlifWriter.write(netlist, writer);
            case VERILOG -> VerilogWriter.write(netlist, writer);
          }
        });
  }
}
