package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.simulator.epoch.Snapshot;

/**
 * The Verilog module that stands in for a netlist, and the slots by which its bits cross the
 * bridge. It states no time scale, so that the testbench's files keep theirs.
 */
public final class BridgeModule {
  /**
   * The column of each input slot and each output slot, or -1 if it has none. An output without one
   * is z.
   */
  public final IntArrayList inputColumns = new IntArrayList();

  public final IntArrayList outputColumns = new IntArrayList();

  /** The output slots that clock a black box. */
  public final BitSet clocks = new BitSet();

  private final Netlist netlist;
  private final Boundary boundary;

  /** Without delays, a tie cell shows its level from the very start, where a testbench may look. */
  private final byte[] constants;

  private final Map<String, Integer> inputs;
  private final Map<String, Integer> outputs;
  private final List<String> inputSignals = new ArrayList<>();
  private final List<String> outputSignals = new ArrayList<>();
  private final StringBuilder body = new StringBuilder();

  public BridgeModule(Netlist netlist) {
    this.netlist = netlist;
    boundary = netlist.annotations().cells().boundary();
    constants = Snapshot.unknown(netlist.circuit().netCount()).values();
    CellModel model = new CellModel(netlist.circuit());
    for (int position = 0; !netlist.hasDelays() && position < constants.length; position++) {
      int net = netlist.topology().netAt(position);
      constants[net] = model.stores(net) ? Logic.X : model.evaluate(net, constants, 0);
    }
    inputs = places(netlist.inputNames());
    outputs = places(netlist.outputNames());
    outputs.keySet().removeAll(boundary.floating());
    for (Boundary.Port port : boundary.ports()) {
      body.append(
          "  " + port.direction() + " wire " + port.range() + " " + escaped(port.name()) + ";\n");
      connect(port, escaped(port.name()));
    }
    boundary.boxes().forEach(this::instantiate);
  }

  private static Map<String, Integer> places(List<String> names) {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, names.size()).forEach(place -> places.put(names.get(place), place));
    return places;
  }

  /** An escaped name is the same name to Verilog, and cannot be taken for anything else. */
  private static String escaped(String name) {
    return "\\" + name.replaceAll("[^!-~]|`|^$", "_") + " ";
  }

  private void connect(Boundary.Port port, String wire) {
    if (port.bits().stream().anyMatch(inputs::containsKey)) {
      inputSignals.add(wire);
      port.bits().forEach(bit -> inputColumns.add(inputs.getOrDefault(bit, -1)));
    }
    for (String suffix : List.of("", Boundary.WEAKLY)) {
      if (port.bits().stream().anyMatch(bit -> outputs.containsKey(bit + suffix))) {
        String driver = "gatewarp$" + outputSignals.size();
        StringBuilder first = new StringBuilder();
        port.bits().stream()
            .map(bit -> outputs.get(bit + suffix))
            .forEach(
                column ->
                    first.append(
                        column == null
                            ? 'z'
                            : (char) Logic.symbol(constants[netlist.output(column)])));
        body.append(
            "  reg ["
                + (first.length() - 1)
                + ":0] "
                + driver
                + " = "
                + first.length()
                + "'b"
                + first.reverse()
                + ";\n");
        body.append(
            "  assign "
                + (suffix.isEmpty() ? "" : "(pull0, pull1) ")
                + wire
                + "= "
                + driver
                + ";\n");
        outputSignals.add(driver);
        clocks.set(outputColumns.size(), port.clock());
        port.bits().forEach(bit -> outputColumns.add(outputs.getOrDefault(bit + suffix, -1)));
      }
    }
  }

  private void instantiate(Boundary.Box box) {
    StringJoiner pins = new StringJoiner(",\n    ");
    for (Boundary.Port port : box.ports()) {
      String wire = escaped(box.path() + "/" + port.name());
      body.append("  wire " + port.range() + " " + wire + ";\n");
      connect(port, wire);
      pins.add("." + escaped(port.name()) + "(" + wire + ")");
    }
    StringJoiner parameters = new StringJoiner(", ", "#(", ") ").setEmptyValue("");
    box.parameters()
        .forEach(
            (key, value) ->
                parameters.add(
                    key.matches("\\d+") ? value : "." + escaped(key) + "(" + value + ")"));
    body.append(
        "  " + escaped(box.type()) + parameters + escaped(box.path()) + "(\n    " + pins + ");\n");
  }

  /** Returns a number that changes if the slots do. */
  public int digest() {
    return Objects.hash(netlist.name(), body.toString(), inputSignals);
  }

  /** Writes the module, which has the simulator started by a command in a file. */
  public void write(Writer out, Path command) throws IOException {
    StringBuilder quoted = new StringBuilder();
    for (byte symbol : command.toString().getBytes(UTF_8)) {
      quoted.append(
          symbol < ' ' || symbol == '"' || symbol == '\\' || symbol == '`'
              ? String.format(Locale.ROOT, "\\%03o", symbol & 0xff)
              : (char) symbol);
    }
    out.write("// Written by gatewarp bridge. Run it with: vvp -M FOLDER -m gatewarp\n");
    out.write(
        boundary.ports().stream()
            .map(port -> escaped(port.name()))
            .collect(
                Collectors.joining(
                    ",\n  ", "module " + escaped(netlist.name()) + "(\n  ", ");\n")));
    out.append(body);
    out.write(
        "  initial $gatewarp_bridge(\""
            + quoted
            + "\", "
            + digest()
            + counted(inputSignals)
            + counted(outputSignals)
            + ");\nendmodule\n");
  }

  private static String counted(List<String> signals) {
    return ",\n    "
        + signals.size()
        + signals.stream().map(signal -> ",\n    " + signal).collect(Collectors.joining());
  }
}
