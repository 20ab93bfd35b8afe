package org.gatewarp.netlist.verilog.internal;

import java.util.function.Consumer;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.internal.TokenStream;

/** What the parsers of one module share. */
record Parsing(
    TokenStream tokens, ExpressionParser expressions, Module module, Omissions omissions) {
  private static final int LONGEST_ARRAY = 1 << 16;

  void add(Module.Item item) {
    module.items().add(item);
  }

  /** Reads items with commas between them and a semicolon after. */
  void readList(Consumer<Location> item) {
    do {
      item.accept(tokens.location());
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  void passOver(String sort, Location where) {
    module.details().passOver(omissions, sort, where);
  }

  void skipDelay() {
    if (tokens.at("#")) {
      passOver(Elaborator.DELAYS_PASSED_OVER, tokens.location());
      tokens.next();
      if (tokens.at("(")) {
        Replay.arguments(tokens);
      } else {
        tokens.take("a delay");
      }
    }
  }

  /** Reads a range, if there is one, as that of a wire. */
  Module.Wire readRange() {
    if (!tokens.accept("[")) {
      return Module.Wire.scalar(Module.Direction.NONE);
    }
    int left = expressions.index();
    tokens.expect(":");
    Module.Wire bus = new Module.Wire(Module.Direction.NONE, true, left, expressions.index());
    if (bus.width() > Module.WIDEST) {
      throw tokens.error("this bus is wider than the limit of " + Module.WIDEST + " bits", "");
    }
    tokens.expect("]");
    return bus;
  }

  /** Reads the range of an array of instances, if there is one. */
  Module.Wire readArray() {
    Module.Wire array = readRange();
    if (array.width() > LONGEST_ARRAY) {
      throw tokens.error("this array is longer than the limit of " + LONGEST_ARRAY, "");
    }
    return array;
  }

  /** Returns what one instance of an array gets of a connection. */
  static Expression share(Expression whole, Module.Wire array, int place) {
    return array.bus() ? new Expression.Share(whole, place, array.width(), 1) : whole;
  }
}
