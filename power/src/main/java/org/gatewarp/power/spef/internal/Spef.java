package org.gatewarp.power.spef.internal;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.Tokens;

/**
 * The total capacitance of each net in a SPEF file (IEEE 1481). Of three corners it has the typical
 * one.
 *
 * @param farads by name, without escapes, with {@code /} between levels and brackets round a bit
 * @param hasPins whether the totals say that they include the pins
 */
public record Spef(Map<String, Double> farads, boolean hasPins) {
  private static final long MOST_BYTES = 1L << 36;
  private static final Pattern VALUE =
      Pattern.compile("\\+?(\\d{1,30}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][-+]?\\d{1,2})?");

  /**
   * Reads a file.
   *
   * @throws org.gatewarp.netlist.diagnostic.InputException if it is bad
   */
  public static Spef read(Path file) {
    try (Tokens tokens = new Tokens(file, MOST_BYTES, Spef::tokenEnd)) {
      return new Parser(tokens).read();
    }
  }

  private static int tokenEnd(String line, int start) {
    return line.charAt(start) == '"'
        ? Tokens.endOfString(line, start)
        : Tokens.endOfRun(line, start, c -> c > ' ');
  }

  private static final class Parser {
    final Tokens tokens;
    final Map<String, String> names = new HashMap<>();
    final Map<String, Double> farads = new LinkedHashMap<>();
    double unit;
    char divider = '/';
    String brackets = "[]";
    boolean hasPins;

    Parser(Tokens tokens) {
      this.tokens = tokens;
    }

    Spef read() {
      tokens.next();
      if (!tokens.at("*SPEF")) {
        throw tokens.expected("'*SPEF', which starts a SPEF file");
      }
      while (!tokens.at("")) {
        String word = tokens.next();
        switch (word) {
          case "*DIVIDER" -> divider = tokens.take("a divider").charAt(0);
          case "*BUS_DELIMITER" ->
              brackets =
                  tokens.take("a bracket") + (tokens.peek().length() == 1 ? tokens.next() : "");
          case "*C_UNIT" -> readUnit();
          case "*NAME_MAP" -> readNames();
          case "*D_NET", "*R_NET", "*D_PNET", "*R_PNET" -> readNet();
          default -> hasPins |= word.startsWith("\"PIN_CAP INPUT");
        }
      }
      if (farads.isEmpty()) {
        throw tokens.error("the file has no nets", "each starts with *D_NET");
      }
      return new Spef(farads, hasPins);
    }

    void readUnit() {
      double times = value();
      if (!tokens.at("PF") && !tokens.at("FF")) {
        throw tokens.expected("PF or FF");
      }
      unit = times * (tokens.next().equals("PF") ? 1e-12 : 1e-15);
    }

    boolean atIndex() {
      return tokens.peek().length() > 1
          && tokens.peek().charAt(0) == '*'
          && Character.isDigit(tokens.peek().charAt(1));
    }

    void readNames() {
      while (atIndex()) {
        names.put(tokens.next(), tokens.take("a name"));
      }
    }

    void readNet() {
      if (unit == 0) {
        throw tokens.error(
            "a net comes before the unit of its capacitance", "the header needs *C_UNIT");
      }
      if (atIndex() && !names.containsKey(tokens.peek())) {
        throw tokens.error("the name map has no " + Diagnostic.quote(tokens.peek()), "");
      }
      String name = tokens.take("a net");
      if (farads.put(plain(names.getOrDefault(name, name)), value() * unit) != null) {
        throw tokens.error(
            "net " + Diagnostic.quote(names.getOrDefault(name, name)) + " is described twice", "");
      }
      while (!tokens.accept("*END")) {
        if (tokens.at("*D_NET") || tokens.at("*R_NET")) {
          throw tokens.expected("'*END'");
        }
        tokens.take("'*END'");
      }
    }

    double value() {
      String[] corners = tokens.peek().split(":", -1);
      if ((corners.length != 1 && corners.length != 3)
          || !VALUE.matcher(corners[corners.length / 2]).matches()) {
        throw tokens.expected("a number that is not negative");
      }
      tokens.next();
      return Double.parseDouble(corners[corners.length / 2]);
    }

    String plain(String name) {
      StringBuilder text = new StringBuilder();
      boolean isOpen = false;
      for (int at = 0; at < name.length(); at++) {
        char next = name.charAt(at);
        if (next == '\\' && at + 1 < name.length()) {
          text.append(name.charAt(++at));
        } else if (next != divider && brackets.indexOf(next) >= 0) {
          isOpen = brackets.indexOf(next) == 0;
          text.append(isOpen ? '[' : ']');
        } else {
          text.append(next == divider ? '/' : next);
        }
      }
      return text + (isOpen && brackets.length() == 1 ? "]" : "");
    }
  }
}
