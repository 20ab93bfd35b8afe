package org.gatewarp.netlist.cell;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Yosys's gate-level cells, whose names spell out what they do. */
final class GenericCells {
  private static final Map<String, String> GATES =
      Map.ofEntries(
          Map.entry("BUF", "A: A"),
          Map.entry("NOT", "A: !A"),
          Map.entry("AND", "A B: A B"),
          Map.entry("NAND", "A B: !(A B)"),
          Map.entry("OR", "A B: A + B"),
          Map.entry("NOR", "A B: !(A + B)"),
          Map.entry("XOR", "A B: A ^ B"),
          Map.entry("XNOR", "A B: !(A ^ B)"),
          Map.entry("ANDNOT", "A B: A !B"),
          Map.entry("ORNOT", "A B: A + !B"),
          Map.entry("MUX", "A B S: A !S + B S"),
          Map.entry("NMUX", "A B S: !(A !S + B S)"),
          Map.entry("MUX4", "A B C D S T: (A !S + B S) !T + (C !S + D S) T"),
          Map.entry(
              "MUX8",
              "A B C D E F G H S T U: ((A !S + B S) !T + (C !S + D S) T) !U + ((E !S + F S) !T + (G"
                  + " !S + H S) T) U"),
          Map.entry("AOI3", "A B C: !(A B + C)"),
          Map.entry("OAI3", "A B C: !((A + B) C)"),
          Map.entry("AOI4", "A B C D: !(A B + C D)"),
          Map.entry("OAI4", "A B C D: !((A + B) (C + D))"),
          Map.entry("TBUF", "A E: A"));

  /** For each family of storage, what the letters of a name stand for: a pin's polarity, or V. */
  private static final Map<String, String> STORAGE =
      Map.ofEntries(
          Map.entry("DFF", "C CRV"),
          Map.entry("DFFE", "CE CRVE"),
          Map.entry("DFFSR", "CSR"),
          Map.entry("DFFSRE", "CSRE"),
          Map.entry("SDFF", "CRV"),
          Map.entry("SDFFE", "CRVE"),
          Map.entry("SDFFCE", "CRVE"),
          Map.entry("ALDFF", "CL"),
          Map.entry("ALDFFE", "CLE"),
          Map.entry("DLATCH", "E ERV"),
          Map.entry("DLATCHSR", "ESR"),
          Map.entry("SR", "SR"));

  private static final Pattern NAME = Pattern.compile("\\$_([A-Z0-9]+)_(?:([NP01]+)_)?");

  private GenericCells() {}

  static @Nullable CellType named(String name) {
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      return null;
    }
    String letters = parts.group(2);
    String gate = GATES.get(parts.group(1));
    if (letters == null && gate != null) {
      String[] halves = gate.split(":", 2);
      return new CellType.Builder(name, List.of(halves[0].split(" ")), List.of())
          .output("Y", halves[1], name.equals("$_TBUF_") ? "!E" : "0")
          .build(Set.of());
    }
    for (String roles : STORAGE.getOrDefault(parts.group(1), "").split(" ", -1)) {
      if (letters != null
          && letters.matches(roles.replaceAll("[^V]", "[NP]").replace("V", "[01]"))) {
        return storage(name, parts.group(1), roles, letters);
      }
    }
    return null;
  }

  private static CellType storage(String name, String family, String roles, String letters) {
    UnaryOperator<String> active =
        pin ->
            !roles.contains(pin)
                ? "0"
                : letters.charAt(roles.indexOf(pin)) == 'N' ? "!" + pin : pin;
    List<String> inputs = new ArrayList<>(List.of(roles.replace("V", "").split("")));
    inputs.addAll(
        family.equals("SR") ? List.of() : roles.contains("L") ? List.of("D", "AD") : List.of("D"));
    boolean latch = !roles.contains("C");
    boolean toOne = letters.contains("1");
    boolean synchronous = family.startsWith("SDFF");
    String reset = active.apply("R");
    UnaryOperator<String> withReset =
        data ->
            !synchronous ? data : toOne ? reset + " + " + data : "!" + reset + " (" + data + ")";
    UnaryOperator<String> withEnable =
        data ->
            latch || !roles.contains("E")
                ? data
                : active.apply("E") + " (" + data + ") + !" + active.apply("E") + " IQ";
    String data =
        family.equals("SR")
            ? "0"
            : family.equals("SDFFCE")
                ? withEnable.apply(withReset.apply("D"))
                : withReset.apply(withEnable.apply("D"));
    String clear =
        roles.contains("L") ? active.apply("L") + " !AD" : synchronous || toOne ? "0" : reset;
    String preset =
        roles.contains("L")
            ? active.apply("L") + " AD"
            : !synchronous && toOne ? reset : active.apply("S");
    return new CellType.Builder(name, inputs, List.of("IQ", "IQN"))
        .storage(latch, active.apply(latch ? "E" : "C"), data, clear, preset, "01")
        .output("Q", "IQ", "0")
        .build(Set.of());
  }
}
