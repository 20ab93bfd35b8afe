package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Source;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.jspecify.annotations.Nullable;

/**
 * The Verilog that connects a netlist to the bridge, and the slots by which its bits cross. A slot
 * is one bit of the inputs or of the outputs, counted through all the signals from the right of the
 * first.
 */
public final class BridgeModule {
  /**
   * The column of each input slot and each output slot, or -1 if it has none. An output without one
   * is z.
   */
  public final IntArrayList inputColumns = new IntArrayList();

  public final IntArrayList outputColumns = new IntArrayList();

  /**
   * These let the bridge ask for a call after {@code #0}, and among the nonblocking assignments.
   */
  private static final String REGIONS =
      """
      reg gatewarp$ask0, gatewarp$done0, gatewarp$ask1, gatewarp$done1;
      always wait (gatewarp$ask0 !== gatewarp$done0) #0 gatewarp$done0 = gatewarp$ask0;
      always @(gatewarp$ask1) gatewarp$done1 <= gatewarp$ask1;
      """;

  private final Netlist netlist;
  private final Boundary boundary;
  private final @Nullable Core core;
  private final Map<String, Integer> inputs;
  private final Map<String, Integer> outputs;
  private final List<String> inputSignals = new ArrayList<>();
  private final List<String> outputSignals = new ArrayList<>();
  private final StringBuilder body = new StringBuilder();

  /**
   * Takes the core that the netlist is, or null if it is a whole design or only its slots matter.
   */
  public BridgeModule(Netlist netlist, @Nullable Core core) {
    this.netlist = netlist;
    this.core = core;
    boundary = netlist.annotations().cells().boundary();
    inputs = places(netlist.inputNames());
    outputs = places(netlist.outputNames());
    outputs.keySet().removeAll(boundary.floating());
    for (Boundary.Port port : core == null ? boundary.ports() : List.<Boundary.Port>of()) {
      body.append(
          port.direction() + " wire " + port.range() + " " + Source.escaped(port.name()) + ";\n");
    }
    if (!boundary.rails().isEmpty()) {
      body.append(
          boundary.rails().entrySet().stream()
              .map(rail -> net(rail.getKey()) + "=== 1'b" + rail.getValue())
              .collect(Collectors.joining(" && ", "wire gatewarp$powered = ", ";\n")));
    }
    boundary.ports().forEach(port -> connect(port, net(port.name())));
    boundary.boxes().forEach(this::instantiate);
  }

  private String net(String port) {
    return Source.escaped(core == null ? port : core.netOf(port));
  }

  private static Map<String, Integer> places(List<String> names) {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, names.size()).forEach(place -> places.put(names.get(place), place));
    return places;
  }

  private void connect(Boundary.Port port, String wire) {
    int width = port.bits().size();
    if (port.bits().stream().anyMatch(inputs::containsKey)) {
      String signal = boundary.rails().isEmpty() ? wire : "gatewarp$in" + inputSignals.size();
      if (!boundary.rails().isEmpty()) {
        body.append(
            "wire ["
                + (width - 1)
                + ":0] "
                + signal
                + " = "
                + powered(wire, "{" + width + "{1'bx}}")
                + ";\n");
      }
      inputSignals.add(signal);
      port.bits().forEach(bit -> inputColumns.add(inputs.getOrDefault(bit, -1)));
    }
    for (String suffix : List.of("", Boundary.WEAKLY)) {
      List<Integer> columns =
          port.bits().stream().map(bit -> outputs.getOrDefault(bit + suffix, -1)).toList();
      if (columns.stream().anyMatch(column -> column >= 0)) {
        boolean direct = core != null && core.isVariable(port.name());
        outputSignals.add(
            direct ? wire : drive(port, wire, columns, suffix.isEmpty() ? "" : "(pull0, pull1) "));
        columns.forEach(outputColumns::add);
      }
    }
  }

  /** The cells were made to take their supplies for granted, so without them all is x. */
  private String powered(String value, String otherwise) {
    return boundary.rails().isEmpty() ? value : "gatewarp$powered ? " + value + " : " + otherwise;
  }

  /** Returns the variable that drives a wire. */
  private String drive(Boundary.Port port, String wire, List<Integer> columns, String strength) {
    String driver = "gatewarp$out" + outputSignals.size();
    StringBuilder digits = new StringBuilder();
    columns.forEach(column -> digits.append(column < 0 ? 'z' : 'x'));
    String first = digits.length() + "'b" + digits.reverse();
    body.append("reg [" + (columns.size() - 1) + ":0] " + driver + " = " + first + ";\n");
    body.append("assign " + strength + wire + "= " + powered(driver, first) + ";\n");
    if (core != null && core.readsOwnValue(port.name())) {
      String mask = first.replace('x', '1').replace('z', '0');
      String differs =
          "(" + wire + "& " + mask + ") !== ((" + powered(driver, first) + ") & " + mask + ")";
      body.append(
          "initial begin : "
              + driver
              + "$watch forever @("
              + wire
              + "or "
              + driver
              + ") #0 if ($realtime > 0 && "
              + differs
              + ") begin"
              + " $fdisplay(32'h80000002, \"%s\", "
              + quoted(
                  "gatewarp: warning: the testbench overrides "
                      + port.name()
                      + ", which the cells inside do not see; --show "
                      + port.name()
                      + " has them see it")
              + "); disable "
              + driver
              + "$watch; end end\n");
    }
    return driver;
  }

  private void instantiate(Boundary.Box box) {
    StringJoiner pins = new StringJoiner(",\n  ");
    for (Boundary.Port port : box.ports()) {
      String wire = Source.escaped(box.path() + "/" + port.name());
      body.append("wire " + port.range() + " " + wire + ";\n");
      connect(port, wire);
      pins.add("." + Source.escaped(port.name()) + "(" + wire + ")");
    }
    StringJoiner parameters = new StringJoiner(", ", "#(", ") ").setEmptyValue("");
    box.parameters()
        .forEach(
            (key, value) ->
                parameters.add(
                    key.matches("\\d+") ? value : "." + Source.escaped(key) + "(" + value + ")"));
    body.append(
        Source.escaped(box.type())
            + parameters
            + Source.escaped(box.path())
            + "(\n  "
            + pins
            + ");\n");
  }

  /** Returns a number that changes if the slots do. */
  public int digest() {
    return Objects.hash(
        netlist.name(), netlist.inputNames(), netlist.outputNames(), inputColumns, outputColumns);
  }

  /**
   * Returns the statements that connect the netlist, which a file of {@link Launch} has the bridge
   * read.
   */
  public String wiring(Path launch) {
    return body
        + REGIONS
        + "initial #0 $gatewarp("
        + quoted(launch.toString())
        + ", "
        + digest()
        + ", gatewarp$ask0, gatewarp$done0, gatewarp$ask1, gatewarp$done1"
        + counted(inputSignals)
        + counted(outputSignals)
        + ");\n";
  }

  /**
   * Returns a whole design's module. It states no time scale, so that the testbench's files keep
   * theirs.
   */
  public String module(Path launch) {
    return boundary.ports().stream()
            .map(port -> Source.escaped(port.name()))
            .collect(
                Collectors.joining(
                    ",\n  ", "module " + Source.escaped(netlist.name()) + "(\n  ", ");\n"))
        + wiring(launch)
        + "endmodule\n";
  }

  private static String quoted(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (byte symbol : text.getBytes(UTF_8)) {
      quoted.append(
          symbol < ' ' || symbol == '"' || symbol == '\\' || symbol == '`'
              ? String.format(Locale.ROOT, "\\%03o", symbol & 0xff)
              : (char) symbol);
    }
    return quoted + "\"";
  }

  private static String counted(List<String> signals) {
    return ",\n  "
        + signals.size()
        + signals.stream().map(signal -> ",\n  " + signal).collect(Collectors.joining());
  }
}
