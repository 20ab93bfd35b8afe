package org.gatewarp.power.spef.internal;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;

/**
 * The total capacitance of each net in a SPEF file (IEEE 1481).
 *
 * @param farads by name, without escapes, with {@code /} between levels and brackets round a bit
 * @param hasPins whether the totals say that they include the pins
 */
public record Spef(Map<String, Double> farads, boolean hasPins) {
  private static final long MOST_BYTES = 1L << 36;
  private static final int LONGEST_VALUE = 300;
  private static final double LARGEST = 1e100;
  private static final Pattern VALUE =
      Pattern.compile("\\+?(\\d{1,30}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][-+]?\\d{1,30})?");

  /**
   * Reads a file, and of each triplet one value.
   *
   * @throws org.gatewarp.netlist.diagnostic.InputException if it is bad
   */
  public static Spef read(Path file, NetlistReader.Corner corner) {
    try (Tokens tokens = new Tokens(file, MOST_BYTES, Spef::tokenEnd)) {
      return Diagnostics.reading(List.of(file), new Parser(tokens, corner)::read);
    }
  }

  /** A comment may follow a word with no blank between. */
  private static int tokenEnd(String line, int start) {
    if (line.charAt(start) == '"') {
      return Tokens.endOfString(line, start);
    }
    int end = start;
    while (end < line.length()
        && line.charAt(end) > ' '
        && !line.startsWith("//", end)
        && !line.startsWith("/*", end)) {
      end += line.charAt(end) == '\\' ? 2 : 1;
    }
    return end;
  }

  private static final class Parser {
    final Tokens tokens;
    final Map<String, String> names = new HashMap<>();
    final Map<String, Double> farads = new LinkedHashMap<>();
    double unit;
    char divider = '/';
    String brackets = "[]";
    boolean hasPins;

    final int corner;

    Parser(Tokens tokens, NetlistReader.Corner corner) {
      this.corner = List.of(NetlistReader.Corner.values()).indexOf(corner);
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

    /** Reads a number or a triplet, whose colons may have blanks round them. */
    double value() {
      Location where = tokens.location();
      String text = tokens.take("a number");
      while (text.length() < LONGEST_VALUE
          && (text.endsWith(":") || tokens.peek().startsWith(":"))) {
        text += tokens.take("a number");
      }
      String[] corners = text.split(":", -1);
      String chosen = corners.length == 1 ? text : corners.length == 3 ? corners[corner] : "";
      if (!VALUE.matcher(chosen).matches() || Double.parseDouble(chosen) > LARGEST) {
        throw new InputException(
            new Diagnostic(
                where, "expected a number that is not negative, not " + Diagnostic.quote(text)));
      }
      return Double.parseDouble(chosen);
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
