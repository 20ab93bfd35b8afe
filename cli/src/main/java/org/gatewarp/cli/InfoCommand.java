package org.gatewarp.cli;

import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Topology;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatewarp info}. */
@Command(
    description = "Print a netlist's size and depth.",
    footer = "  gatewarp info examples/counter.bench")
final class InfoCommand extends Subcommand implements Runnable {

  @Mixin private NetlistOptions source;

  @Option(names = "--ports")
  private boolean ports;

  @Override
  public void run() {
    Netlist netlist = source.read(streams);
    Circuit circuit = netlist.circuit();
    Topology topology = netlist.topology();
    row("inputs", netlist.inputCount());
    row("outputs", netlist.outputCount());
    row(
        "flip-flops",
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net).isCell() && !circuit.kind(net).isGate())
            .map(netlist.annotations().cells()::instance)
            .distinct()
            .count());
    row("gates", circuit.count(Kind::isGate));
    for (Kind kind : Kind.values()) {
      int count = kind.isGate() ? circuit.count(kind::equals) : 0;
      if (count > 0) {
        row("  " + kind, count);
      }
    }
    row("nets", circuit.netCount());
    row(
        "largest fan-in",
        IntStream.range(0, circuit.netCount()).map(circuit::faninCount).max().orElse(0));
    row(
        "largest fan-out",
        IntStream.range(0, circuit.netCount()).map(circuit::fanoutCount).max().orElse(0));
    if (netlist.isExplicit()) {
      row("explicit for", netlist.whyExplicit());
      row(
          "cycle engine",
          netlist
              .whyTimed(netlist.defaultPeriod(), Logic.ZERO, () -> false)
              .map(reason -> "no: " + reason)
              .orElse("yes"));
      row("input delay", netlist.annotations().inputDelay());
    } else {
      row("settles at tick", topology.settleTime());
    }
    if (!netlist.annotations().clockPort().isEmpty()) {
      row("clock", netlist.clockName());
    }
    if (ports) {
      row("input columns", String.join(" ", netlist.inputNames()));
      row("output columns", String.join(" ", netlist.outputNames()));
    }
    row("default period", netlist.defaultPeriod());
    OptionalInt loop = topology.loopNet();
    row("loops", loop.isEmpty() ? "none" : "through " + netlist.netName(loop.getAsInt()));
    source.notes().forEach(note -> row("note", note));
  }

  private void row(String label, Object value) {
    streams.print("%-16s %s", label, value);
  }
}
