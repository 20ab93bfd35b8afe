package org.gatewarp.netlist.verilog;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Writes a netlist as Verilog that needs no library: gates, assignments, and an {@code always}
 * block for each flip-flop and latch. An implicit clock becomes a port. Delays are left out.
 */
@API(status = API.Status.INTERNAL)
public final class VerilogWriter {
  private final Netlist netlist;
  private final Circuit circuit;
  private final CellModel model;
  private final Writer out;
  private final Set<String> ports = new HashSet<>();

  private VerilogWriter(Netlist netlist, Writer out) {
    this.netlist = netlist;
    this.out = out;
    circuit = netlist.circuit();
    model = new CellModel(circuit);
  }

  public static void write(Netlist netlist, Writer out) throws IOException {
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
    List<String> header = new ArrayList<>();
    if (circuit.count(Kind.DFF::equals) > 0) {
      header.add("input " + escaped(netlist.clockName()));
    }
    Stream<String> clocks =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net) == Kind.CLOCK)
            .mapToObj(netlist::netName);
    Stream.concat(
            clocks,
            IntStream.range(0, netlist.inputCount()).map(netlist::input).mapToObj(netlist::netName))
        .filter(ports::add)
        .forEach(input -> header.add("input " + escaped(input)));
    StringBuilder copies = new StringBuilder();
    for (int column = 0; column < netlist.outputCount(); column++) {
      int net = netlist.output(column);
      int driver = netlist.annotations().cells().driver(circuit, net);
      // A port cannot be listed twice, or go both ways.
      String port = netlist.outputName(column);
      while (!ports.add(port) || (netlist.find(port) >= 0 && netlist.find(port) != driver)) {
        port += "_out";
      }
      boolean own = port.equals(netlist.netName(driver));
      header.add("output " + (own && circuit.kind(net) == Kind.DFF ? "reg " : "") + escaped(port));
      copies.append(own ? "" : "  assign " + escaped(port) + "= " + name(driver) + ";\n");
    }
    out.write(
        "module " + escaped(netlist.name()) + "(\n  " + String.join(",\n  ", header) + ");\n");
    int[] written =
        IntStream.range(0, circuit.netCount())
            .filter(net -> !netlist.annotations().cells().isWire(net))
            .toArray();
    for (int net : written) {
      if (!ports.contains(netlist.netName(net))) {
        out.write((circuit.kind(net) == Kind.DFF ? "  reg " : "  wire ") + name(net) + ";\n");
      }
    }
    for (int net : written) {
      if (model.stores(net) && netlist.annotations().cells().instance(net) == net) {
        writeStorage(net);
      }
    }
    for (int net : written) {
      if (circuit.kind(net) != Kind.INPUT && circuit.kind(net) != Kind.CLOCK) {
        out.write("  " + driver(net) + ";\n");
      }
    }
    out.write(copies + "endmodule\n");
  }

  private String pin(int net, int pin) {
    return name(netlist.annotations().cells().driver(circuit, circuit.fanin(net, pin)));
  }

  private String driver(int net) {
    Kind kind = circuit.kind(net);
    return switch (kind) {
      case UNDRIVEN -> "assign " + name(net) + "= 1'bx";
      case ZERO, ONE -> "assign " + name(net) + "= 1'b" + (kind == Kind.ONE ? 1 : 0);
      case DFF ->
          initial(name(net), circuit.firstValue(net, Logic.X))
              + "always @(posedge "
              + escaped(netlist.clockName())
              + ") "
              + name(net)
              + "<= "
              + pin(net, 0);
      case LUT, CELL, STORE -> {
        Behaviour type = model.type(net);
        if (type.fit() == ExactTables.Fit.NEVER) {
          throw new InputException(
              "no gates or always block can do what the cell on net "
                  + Diagnostic.quote(netlist.netName(net))
                  + " does");
        }
        String floats =
            type.threeState().isZero() ? "" : text(net, type.threeState()) + "? 1'bz : ";
        yield "assign " + name(net) + "= " + floats + text(net, type.function());
      }
      default ->
          IntStream.range(0, circuit.faninCount(net))
              .mapToObj(pin -> pin(net, pin))
              .collect(
                  Collectors.joining(
                      ", ", kind.name().toLowerCase(Locale.ROOT) + " (" + name(net) + ", ", ")"));
    };
  }

  private static String initial(String reg, int value) {
    return value > Logic.ONE ? "" : "initial " + reg + "= 1'b" + value + ";\n  ";
  }

  /** Returns the name of something that belongs to an instance of storage. */
  private String part(int net, String role) {
    String name = netlist.netName(netlist.annotations().cells().instance(net)) + "$" + role;
    return escaped(netlist.unusedName(name));
  }

  /** The inverse of what is stored needs a variable of its own if both can be 0, or both 1. */
  private boolean keepsInverse(int net) {
    Behaviour.Store store = model.store(net);
    return mayHold(net, store.clear())
        && mayHold(net, store.preset())
        && store.bothPair() >> 2 == (store.bothPair() & 3);
  }

  private boolean mayHold(int net, Term control) {
    IntUnaryOperator tied =
        pin ->
            switch (circuit.kind(circuit.fanin(net, pin))) {
              case ZERO -> Logic.ZERO;
              case ONE -> Logic.ONE;
              default -> Logic.X;
            };
    return control.evaluate(model.type(net).variables(tied, Cell.pair(Logic.X))) != Logic.ZERO;
  }

  /** The second variable, where there is one, holds the inverse of the cell's second. */
  private void writeStorage(int net) throws IOException {
    Behaviour.Store store = model.store(net);
    Control clock = control(net, store.clock(), "clock");
    List<@Nullable Control> resets = new ArrayList<>();
    for (Term term : List.of(store.clear(), store.preset())) {
      resets.add(
          mayHold(net, term) ? control(net, term, resets.isEmpty() ? "clear" : "set") : null);
    }
    for (int half = 0; half < (keepsInverse(net) ? 2 : 1); half++) {
      String reg = part(net, half == 0 ? "state" : "twin");
      int winner = (store.bothPair() >> (2 * half) & 1) ^ half;
      StringBuilder events = new StringBuilder(clock.edge());
      StringBuilder body = new StringBuilder();
      for (int value : new int[] {winner, 1 - winner}) {
        Control reset = resets.get(value);
        Control other = resets.get(winner);
        if (reset != null && other != null && value != winner) {
          // Verilog sees edges alone, so the loser needs one when the winner lets go.
          reset = wire(net, "loser" + half, reset.holds() + "& !(" + other.holds() + ")");
        }
        if (reset != null) {
          events.append("or ").append(reset.edge());
          body.append("if (")
              .append(reset.holds())
              .append(") ")
              .append(reg)
              .append("<= 1'b" + value + "; else ");
        }
      }
      out.write(
          "  reg "
              + reg
              + ";\n  "
              + initial(reg, new Cell(circuit).at(net).firstPair(Logic.X) & 3));
      out.write(
          store.latch()
              ? "always @* " + body + "if (" + clock.holds() + ") "
              : "always @(" + events + ") " + body);
      out.write(reg + "<= " + text(net, store.data()) + ";\n");
    }
  }

  /** A net, and whether it acts while it is high. */
  private record Control(String net, boolean high) {
    String edge() {
      return (high ? "posedge " : "negedge ") + net;
    }

    String holds() {
      return high ? net : "!" + net;
    }
  }

  private Control control(int net, Term term, String role) throws IOException {
    int[] variables = term.variables();
    return variables.length == 1 && variables[0] < circuit.faninCount(net)
        ? new Control(pin(net, variables[0]), Tables.row(term.table(), 0, 1) == 1)
        : wire(net, role, text(net, term));
  }

  private Control wire(int net, String role, String value) throws IOException {
    out.write("  wire " + part(net, role) + "= " + value + ";\n");
    return new Control(part(net, role), true);
  }

  private String text(int net, Term term) {
    int pins = circuit.faninCount(net);
    IntFunction<String> variable =
        index ->
            index < pins
                ? pin(net, index)
                : index == pins
                    ? part(net, "state")
                    : "~" + part(net, keepsInverse(net) ? "twin" : "state");
    List<String> operands = Arrays.stream(term.variables()).mapToObj(variable).toList();
    Kind kind = Tables.recognise(term.table(), operands.size());
    String plain =
        switch (kind) {
          case BUF, NOT -> operands.get(0);
          case AND, NAND -> "(" + String.join("& ", operands) + ")";
          case OR, NOR -> "(" + String.join("| ", operands) + ")";
          case XOR, XNOR -> "(" + String.join("^ ", operands) + ")";
          default -> choices(term.table(), operands, operands.size(), 0);
        };
    return kind.inverts() ? "(~(" + plain + "))" : plain;
  }

  /**
   * Verilog's ?: gives x only if its two sides differ, so a tree of them treats x as a LUT does.
   */
  private static String choices(long[] table, List<String> pins, int count, int row) {
    if (count == 0) {
      return "1'b" + Tables.row(table, 0, row);
    }
    String low = choices(table, pins, count - 1, row);
    String high = choices(table, pins, count - 1, row | 1 << (count - 1));
    return low.equals(high) ? low : "(" + pins.get(count - 1) + "? " + high + " : " + low + ")";
  }
}
