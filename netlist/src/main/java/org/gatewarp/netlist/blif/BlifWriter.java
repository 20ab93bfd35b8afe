package org.gatewarp.netlist.blif;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;

/** Writes a netlist with an implicit clock as BLIF. */
@API(status = API.Status.INTERNAL)
public final class BlifWriter {
  private static final int WIDEST_XOR = 8;

  private final Netlist netlist;
  private final Writer out;
  private int temporaries;

  private BlifWriter(Netlist netlist, Writer out) {
    this.netlist = netlist;
    this.out = out;
  }

  public static void write(Netlist netlist, Writer out) throws IOException {
    netlist.requireImplicitClock("conversions");
    netlist.requireNames("[^#\\s]*[^#\\s\\\\]", "BLIF");
    BlifWriter writer = new BlifWriter(netlist, out);
    out.write(
        ".model "
            + netlist.name().replaceAll("[\\s#\\\\]|^$", "_")
            + "\n.inputs "
            + String.join(" ", netlist.inputNames()));
    out.write("\n.outputs " + String.join(" ", netlist.outputNames()) + "\n");
    for (int net = 0; net < netlist.circuit().netCount(); net++) {
      writer.writeDriver(net);
    }
    for (Map.Entry<String, Integer> alias : netlist.outputAliases().entrySet()) {
      writer.cover(List.of(netlist.netName(alias.getValue())), alias.getKey(), List.of("1 1"));
    }
    out.write(".end\n");
  }

  private void writeDriver(int net) throws IOException {
    Circuit circuit = netlist.circuit();
    Kind kind = circuit.kind(net);
    String name = netlist.netName(net);
    List<String> pins =
        IntStream.range(0, circuit.faninCount(net))
            .mapToObj(pin -> netlist.netName(circuit.fanin(net, pin)))
            .toList();
    switch (kind) {
      case INPUT, UNDRIVEN -> {}
      case ZERO, ONE -> cover(pins, name, kind == Kind.ONE ? List.of("1") : List.of());
      case DFF ->
          out.write(
              ".latch " + pins.get(0) + " " + name + " " + circuit.firstValue(net, Logic.X) + "\n");
      case BUF, NOT, AND, NAND ->
          cover(pins, name, List.of("1".repeat(pins.size()) + (kind.inverts() ? " 0" : " 1")));
      case OR, NOR ->
          cover(pins, name, List.of("0".repeat(pins.size()) + (kind.inverts() ? " 1" : " 0")));
      case LUT -> cover(pins, name, rows(pins.size(), row -> circuit.tableRow(net, row) == 1));
      default -> parity(pins, name, kind.inverts());
    }
  }

  /** The cover of an XOR doubles with each pin, so a wide one becomes a tree. */
  private void parity(List<String> pins, String name, boolean inverts) throws IOException {
    ArrayDeque<String> left = new ArrayDeque<>(pins);
    while (left.size() > WIDEST_XOR) {
      String partial = netlist.unusedName("xor$" + temporaries++);
      parity(Stream.generate(left::remove).limit(WIDEST_XOR).toList(), partial, false);
      left.add(partial);
    }
    cover(
        List.copyOf(left),
        name,
        rows(left.size(), row -> (Integer.bitCount(row) % 2 == 1) != inverts));
  }

  private static List<String> rows(int pins, IntPredicate isOne) {
    return IntStream.range(0, 1 << pins)
        .filter(isOne)
        .mapToObj(
            row ->
                new StringBuilder(Integer.toBinaryString(1 << pins | row).substring(1)).reverse()
                    + " 1")
        .toList();
  }

  private void cover(List<String> pins, String name, List<String> rows) throws IOException {
    out.write(".names " + String.join(" ", pins) + (pins.isEmpty() ? "" : " ") + name + "\n");
    for (String row : rows) {
      out.write(row + "\n");
    }
  }
}
