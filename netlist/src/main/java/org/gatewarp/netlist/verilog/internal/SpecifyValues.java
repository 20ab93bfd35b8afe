package org.gatewarp.netlist.verilog.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;

/** The times in a specify block: real numbers, specparams, arithmetic, and min:typ:max. */
final class SpecifyValues {
  private final Map<String, Double> specparams = new HashMap<>();
  private final ModuleParser.Surroundings around;

  SpecifyValues(ModuleParser.Surroundings around) {
    this.around = around;
  }

  void define(String name, TokenStream value) {
    specparams.put(name, corner(value));
  }

  /** Returns a time in ticks. */
  int ticks(List<Replay.Token> text, Location where) {
    Replay tokens = new Replay(text, where);
    double ticks = corner(tokens) * around.setting().ticksPerUnit();
    if (!tokens.at("") || !(Math.abs(ticks) < Integer.MAX_VALUE)) {
      throw tokens.expected("a time below 2 ms");
    }
    double step = around.timing().hosted() ? around.setting().ticksPerStep() : 1;
    return (int) Math.round(Math.round(ticks / step) * step);
  }

  private double corner(TokenStream tokens) {
    double value = sum(tokens);
    for (int index = 1; tokens.accept(":"); index++) {
      double other = sum(tokens);
      value = index == around.timing().corner() ? other : value;
    }
    return value;
  }

  private double sum(TokenStream tokens) {
    double value = product(tokens);
    while (tokens.at("+") || tokens.at("-")) {
      value += product(tokens);
    }
    return value;
  }

  private double product(TokenStream tokens) {
    double value = tokens.nested(() -> factor(tokens));
    while (tokens.at("*") || tokens.at("/")) {
      value *= tokens.next().equals("*") ? factor(tokens) : 1 / factor(tokens);
    }
    return value;
  }

  private double factor(TokenStream tokens) {
    double sign = tokens.at("-") ? -1 : 1;
    if (tokens.at("-") || tokens.at("+")) {
      tokens.next();
    }
    if (tokens.accept("(")) {
      double inner = corner(tokens);
      tokens.expect(")");
      return sign * inner;
    }
    // VPR's models leave every time to the SDF file in this way.
    if (tokens.accept("\"\"")) {
      return 0;
    }
    if (tokens.peek().matches("\\d+(\\.\\d+)?([eE][-+]?\\d+)?")) {
      return sign * Double.parseDouble(tokens.next());
    }
    Double named = specparams.get(Lexer.unescaped(tokens.peek()));
    if (named == null) {
      throw tokens.expected("a number or a specparam");
    }
    tokens.next();
    return sign * named;
  }
}
