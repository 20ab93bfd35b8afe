package org.gatewarp.netlist.verilog.internal;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.Primitive;
import org.gatewarp.netlist.text.internal.TokenStream;

/** Parses a user-defined primitive, from its name to its end. */
final class PrimitiveParser {
  private final TokenStream tokens;
  private final List<String> ports = new ArrayList<>();
  private boolean sequential;
  private int firstValue = Cell.UNSTATED;

  PrimitiveParser(TokenStream tokens) {
    this.tokens = tokens;
  }

  Module parse() {
    Location where = tokens.location();
    Module module = Module.empty(Lexer.name(tokens), where);
    tokens.expect("(");
    readDeclarations(")", true);
    readDeclarations("table", false);
    Primitive table = readTable(where);
    tokens.expect("endprimitive");
    for (String port : ports) {
      Module.Direction direction =
          module.ports().isEmpty() ? Module.Direction.OUTPUT : Module.Direction.INPUT;
      if (module.wires().put(port, Module.Wire.scalar(direction)) != null) {
        throw new InputException(
            new Diagnostic(where, "port " + Diagnostic.quote(port) + " is listed twice"));
      }
      module.ports().add(port);
    }
    module.details().primitive =
        table.type(
            module.name(), List.copyOf(ports.subList(1, ports.size())), ports.get(0), firstValue);
    return module;
  }

  /** The first port is the output, so the declarations only add whether it stores, and what. */
  private void readDeclarations(String end, boolean header) {
    while (!tokens.accept(end)) {
      Lexer.skipAttributes(tokens);
      if (tokens.accept("reg")) {
        sequential = true;
      } else if (tokens.accept("=")) {
        String digits = Constants.number(tokens).digits();
        firstValue = Logic.parse(digits.charAt(digits.length() - 1));
      } else if (tokens.peek().matches("input|output|initial|[,;]")) {
        tokens.next();
      } else if (header) {
        ports.add(Lexer.name(tokens));
      } else if (!ports.contains(Lexer.unescaped(tokens.peek())) || tokens.next().isEmpty()) {
        throw tokens.expected("a port of the primitive, or 'table'");
      }
    }
  }

  private Primitive readTable(Location start) {
    Location where = start;
    try {
      Primitive table = new Primitive(ports.size() - 1, sequential);
      while (!tokens.accept("endtable")) {
        where = tokens.location();
        StringBuilder line = new StringBuilder();
        while (!tokens.accept(";")) {
          line.append(tokens.take("';'"));
        }
        table.add(line.toString());
      }
      return table;
    } catch (InputException e) {
      throw Diagnostics.placed(e, where);
    }
  }
}
