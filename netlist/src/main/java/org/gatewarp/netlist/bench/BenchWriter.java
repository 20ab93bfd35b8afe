package org.gatewarp.netlist.bench;

import java.io.IOException;
import java.io.Writer;
import java.util.HexFormat;
import java.util.Map;
import java.util.StringJoiner;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** Writes .bench files. */
@API(status = API.Status.INTERNAL)
public final class BenchWriter {
  private BenchWriter() {}

  /** Writes the ports in their order, then the drivers. */
  public static void write(Netlist netlist, Writer out) throws IOException {
    netlist.requireImplicitClock("conversions");
    netlist.requireNames("[^(),#\\s]*[^(),#\\s;]", ".bench");
    for (String input : netlist.inputNames()) {
      out.write("INPUT(" + input + ")\n");
    }
    for (String output : netlist.outputNames()) {
      out.write("OUTPUT(" + output + ")\n");
    }
    for (Map.Entry<String, Integer> alias : netlist.outputAliases().entrySet()) {
      out.write(alias.getKey() + " = BUFF(" + netlist.netName(alias.getValue()) + ")\n");
    }
    Circuit circuit = netlist.circuit();
    for (int net = 0; net < circuit.netCount(); net++) {
      Kind kind = circuit.kind(net);
      if (kind == Kind.DFF && circuit.firstValue(net, Logic.ZERO) != Logic.ZERO) {
        throw new InputException(
            ".bench has no way to say that flip-flop "
                + Diagnostic.quote(netlist.netName(net))
                + " starts at 1");
      }
      if (kind != Kind.INPUT && kind != Kind.UNDRIVEN) {
        out.write(netlist.netName(net) + " = " + driver(netlist, net) + "\n");
      }
    }
  }

  private static String driver(Netlist netlist, int net) {
    Circuit circuit = netlist.circuit();
    StringJoiner pins = new StringJoiner(", ", "(", ")");
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      pins.add(netlist.netName(circuit.fanin(net, pin)));
    }
    return switch (circuit.kind(net)) {
      case ZERO -> "gnd";
      case ONE -> "vdd";
      case BUF -> "BUFF" + pins;
      case LUT -> "LUT 0x" + hex(circuit, net) + " " + pins;
      default -> circuit.kind(net).name() + pins;
    };
  }

  private static String hex(Circuit circuit, int lut) {
    StringBuilder digits = new StringBuilder();
    for (long word : circuit.table(lut)) {
      digits.insert(0, HexFormat.of().toHexDigits(word));
    }
    return digits.substring(digits.length() - Math.max(1, (1 << circuit.faninCount(lut)) / 4));
  }
}
