package org.gatewarp.netlist.verilog;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;

/**
 * Writes a netlist with an implicit clock as structural Verilog, with a clock port if it needs one.
 */
public final class VerilogWriter {
  private final Netlist netlist;
  private final Circuit circuit;
  private final Writer out;

  private VerilogWriter(Netlist netlist, Writer out) {
    this.netlist = netlist;
    this.out = out;
    circuit = netlist.circuit();
  }

  public static void write(Netlist netlist, Writer out) throws IOException {
    netlist.requireImplicitClock("conversions");
    new VerilogWriter(netlist, out).writeModule();
  }

  /** Every name is escaped, so none can be taken for a keyword. */
  private static String escaped(String name) {
    return "\\" + name.replaceAll("\\s|^$", "_") + " ";
  }

  private String name(int net) {
    return escaped(netlist.netName(net));
  }

  private void writeModule() throws IOException {
    String clock = escaped(netlist.clockName());
    List<String> ports =
        new ArrayList<>(
            circuit.count(Kind.DFF::equals) > 0 ? List.of("input " + clock) : List.of());
    Set<String> taken = new HashSet<>(netlist.inputNames());
    netlist.inputNames().forEach(input -> ports.add("input " + escaped(input)));
    StringBuilder copies = new StringBuilder();
    for (int column = 0; column < netlist.outputCount(); column++) {
      int net = netlist.output(column);
      // A port cannot be listed twice, or go both ways.
      String port = netlist.outputName(column);
      while (!taken.add(port) || (netlist.find(port) >= 0 && netlist.find(port) != net)) {
        port += "_out";
      }
      boolean own = port.equals(netlist.netName(net));
      ports.add("output " + (own && circuit.kind(net) == Kind.DFF ? "reg " : "") + escaped(port));
      copies.append(own ? "" : "  assign " + escaped(port) + "= " + name(net) + ";\n");
    }
    out.write("module " + escaped(netlist.name()) + "(\n  " + String.join(",\n  ", ports) + ");\n");
    for (int net = 0; net < circuit.netCount(); net++) {
      if (!taken.contains(netlist.netName(net))) {
        out.write((circuit.kind(net) == Kind.DFF ? "  reg " : "  wire ") + name(net) + ";\n");
      }
    }
    for (int net = 0; net < circuit.netCount(); net++) {
      out.write(circuit.kind(net) == Kind.INPUT ? "" : "  " + driver(net, clock) + ";\n");
    }
    out.write(copies + "endmodule\n");
  }

  private String driver(int net, String clock) {
    List<String> pins =
        IntStream.range(0, circuit.faninCount(net))
            .mapToObj(pin -> name(circuit.fanin(net, pin)))
            .toList();
    int first = circuit.kind(net) == Kind.DFF ? circuit.firstValue(net, Logic.X) : Logic.X;
    return switch (circuit.kind(net)) {
      case UNDRIVEN -> "assign " + name(net) + "= 1'bx";
      case ZERO, ONE -> "assign " + name(net) + "= 1'b" + (circuit.kind(net) == Kind.ONE ? 1 : 0);
      case DFF ->
          (first == Logic.X ? "" : "initial " + name(net) + "= 1'b" + first + ";\n  ")
              + "always @(posedge "
              + clock
              + ") "
              + name(net)
              + "<= "
              + pins.get(0);
      case LUT -> "assign " + name(net) + "= " + choices(net, pins, pins.size(), 0);
      default ->
          circuit.kind(net).name().toLowerCase(Locale.ROOT)
              + " ("
              + name(net)
              + ", "
              + String.join(", ", pins)
              + ")";
    };
  }

  /**
   * Verilog's ?: gives x only if its two sides differ, so a tree of them treats x as a LUT does.
   */
  private String choices(int lut, List<String> pins, int count, int row) {
    if (count == 0) {
      return "1'b" + circuit.tableRow(lut, row);
    }
    String low = choices(lut, pins, count - 1, row);
    String high = choices(lut, pins, count - 1, row | 1 << (count - 1));
    return low.equals(high) ? low : "(" + pins.get(count - 1) + "? " + high + " : " + low + ")";
  }
}
