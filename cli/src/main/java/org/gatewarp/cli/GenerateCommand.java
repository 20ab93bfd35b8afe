package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.generate.Generators;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp generate}. */
@Command(
    description = "Write a circuit that keeps busy under random vectors.",
    footer = "  gatewarp generate random --gates 20000 --out random.bench")
final class GenerateCommand extends Subcommand {

  /** Where a generated circuit goes. */
  static final class Target {
    @Option(names = "--out", paramLabel = "FILE", required = true)
    private Path out = Path.of("");
  }

  @Command(
      description = "A pipelined array multiplier.",
      footer = "  gatewarp generate multiplier --bits 16 --out multiplier.bench")
  void multiplier(
      @Option(names = "--bits", paramLabel = "N", defaultValue = "16") int bits,
      @Mixin Target target) {
    write(Generators.multiplier(bits), target);
  }

  @Command(
      description = "A ring of CRC-32 registers.",
      footer = "  gatewarp generate crc --lanes 8 --out crc.bench")
  void crc(
      @Option(names = "--lanes", paramLabel = "N", defaultValue = "8") int lanes,
      @Mixin Target target) {
    write(Generators.crcArray(lanes), target);
  }

  @Command(
      description = "Seeded random sequential logic.",
      footer = "  gatewarp generate random --gates 20000 --seed 7 --out random.bench")
  void random(
      @Option(names = "--gates", paramLabel = "N", defaultValue = "10000") int gates,
      @Option(names = "--inputs", paramLabel = "N", defaultValue = "32") int inputs,
      @Option(names = "--outputs", paramLabel = "N", defaultValue = "32") int outputs,
      @Option(names = "--seed", paramLabel = "S", defaultValue = "1") long seed,
      @Mixin Target target) {
    write(Generators.random(gates, inputs, outputs, seed), target);
  }

  @Command(
      description = "Copies of a netlist, wired in series.",
      footer = "  gatewarp generate tile examples/counter.bench --copies 3 --out three.bench")
  void tile(
      @Mixin NetlistOptions source,
      @Option(names = "--copies", paramLabel = "N", required = true) int copies,
      @Mixin Target target) {
    source.checkDistinct(source.files(), List.of(target.out));
    write(Generators.tile(source.read(streams), copies), target);
  }

  private void write(Netlist netlist, Target target) {
    ConvertCommand.write(netlist, target.out);
    Circuit circuit = netlist.circuit();
    streams.say(
        target.out
            + ": "
            + circuit.count(Kind::isGate)
            + " gates, "
            + circuit.count(Kind.DFF::equals)
            + " flip-flops");
  }
}
