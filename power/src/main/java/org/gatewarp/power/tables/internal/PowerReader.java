package org.gatewarp.power.tables.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.cell.Formula;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.liberty.LibertyReader;
import org.gatewarp.netlist.liberty.internal.Group;
import org.gatewarp.netlist.text.internal.Words;
import org.jspecify.annotations.Nullable;

/** Reads one cell's capacitances, slews, energies and leakage. */
public final class PowerReader {
  private static final int MOST_PINS_IN_A_STATE = 12;
  private static final Pattern NAME = Pattern.compile("[A-Za-z_][\\w$]*+(\\[\\d+])?");

  private final Group cell;
  private final LibraryUnits units;
  private final Map<String, Group> pins;
  private final Omissions omissions;
  private final boolean isSequential;

  private PowerReader(Group cell, LibraryUnits units, Omissions omissions) {
    this.cell = cell;
    this.units = units;
    this.omissions = omissions;
    pins = LibertyReader.pins(cell, units.library);
    isSequential =
        cell.all("ff", "latch", "ff_bank", "latch_bank", "statetable", "memory")
            .findAny()
            .isPresent();
  }

  /**
   * Returns those of some types of cell that the files have. The first file that has one counts.
   *
   * @throws InputException at a bad table or unit
   */
  public static Map<String, CellPower> read(
      List<Path> files, Set<String> types, Omissions omissions) {
    Map<String, CellPower> cells = new HashMap<>();
    for (Path file : files) {
      for (Group library :
          Diagnostics.reading(
              List.of(file), () -> LibertyReader.libraries(file, path -> {}, types))) {
        LibraryUnits units = new LibraryUnits(library);
        for (Group cell : library.all("cell").toList()) {
          try {
            cells.computeIfAbsent(
                cell.names().get(0), unused -> new PowerReader(cell, units, omissions).power());
          } catch (InputException e) {
            throw Diagnostics.placed(e, cell.where());
          }
        }
      }
    }
    return cells;
  }

  private CellPower power() {
    Map<String, CellPower.Pin> read = new LinkedHashMap<>();
    pins.forEach((name, pin) -> read.put(name, pin(name, pin)));
    return new CellPower(
        isSequential && !cell.has("clock_gating_integrated_cell"), inverts(), read, leaks());
  }

  private int inverts() {
    List<Group> outputs = pins.values().stream().filter(pin -> pin.has("function")).toList();
    if (isSequential
        || pins.size() != 2
        || outputs.size() != 1
        || outputs.get(0).has("three_state")) {
      return -1;
    }
    CellPower.When function = state(outputs.get(0), outputs.get(0).get("function", ""));
    return function == null || function.pins().size() != 1 || function.holds(0) == function.holds(1)
        ? -1
        : function.holds(0) ? 1 : 0;
  }

  private CellPower.Pin pin(String name, Group pin) {
    // The supply gives its charge as the net rises.
    double farads =
        Stream.of("rise_capacitance", "capacitance")
            .flatMapToDouble(each -> units.number(pin, each, units::farads).stream())
            .findFirst()
            .orElseGet(
                () ->
                    pin.get("direction", "").equals("input")
                        ? units
                            .number(units.library, "default_input_pin_cap", units::farads)
                            .orElse(0)
                        : 0);
    boolean isClock =
        Stream.of("clock", "clock_gate_clock_pin")
                .anyMatch(flag -> pin.get(flag, "").equals("true"))
            || cell.all("ff", "latch", "ff_bank", "latch_bank")
                .anyMatch(
                    store ->
                        Formula.names(store.get("clocked_on", store.get("enable", "")))
                            .contains(name));
    List<CellPower.Arc> arcs = new ArrayList<>();
    for (Group timing :
        pin.all("timing")
            .filter(each -> each.all("rise_transition", "fall_transition").findAny().isPresent())
            .toList()) {
      int inverts =
          timing.get("timing_type", "").endsWith("_edge")
              ? -1
              : List.of("positive_unate", "negative_unate").indexOf(timing.get("timing_sense", ""));
      List<Table> slews =
          List.of(table(timing, false, "fall_transition"), table(timing, false, "rise_transition"));
      Words.of(timing.get("related_pin", ""))
          .forEach(
              from ->
                  arcs.add(
                      new CellPower.Arc(
                          from, inverts, slews, timing.get("related_output_pin", ""))));
    }
    // Liberty's tables of an output that always drives include its own capacitance.
    boolean loads = pin.has("three_state") || !pin.get("direction", "").equals("output");
    return new CellPower.Pin(
        loads ? farads : 0,
        volts(pin),
        isClock,
        arcs,
        bySupply(pin, "internal_power", this::energies),
        pin.has("three_state") ? state(pin, pin.get("three_state", "")) : null,
        likenesses(name, pin));
  }

  /**
   * Those are its function, or for storage each other output that shows the same or its inverse.
   */
  private List<CellPower.When> likenesses(String name, Group output) {
    String function = output.get("function", "");
    List<String> reads = Formula.names(function);
    if (!output.has("function") || reads.size() > MOST_PINS_IN_A_STATE) {
      return List.of();
    }
    if (pins.keySet().containsAll(reads)) {
      return Stream.ofNullable(state(output, function)).toList();
    }
    List<CellPower.When> all = new ArrayList<>();
    for (Group store : cell.all("ff", "latch").filter(each -> each.names().size() == 2).toList()) {
      int own = inversion(function, store.names());
      pins.forEach(
          (other, pin) -> {
            int theirs = inversion(pin.get("function", ""), store.names());
            if (own >= 0 && theirs >= 0 && !other.equals(name)) {
              all.add(new CellPower.When(List.of(other), new long[] {own == theirs ? 0b10 : 0b01}));
            }
          });
    }
    return all;
  }

  /** Returns 0 if a formula is the first of a store's two variables, 1 if its inverse, else -1. */
  private static int inversion(String formula, List<String> variables) {
    List<String> names = Formula.names(formula);
    return names.size() != 1 || !variables.contains(names.get(0))
        ? -1
        : variables.indexOf(names.get(0))
            ^ Tables.row(Formula.table(formula, names, Formula.Syntax.LIBERTY), 0, 0);
  }

  private double volts(Group pin) {
    Group library = units.library;
    String supply =
        cell.all("pg_pin")
            .filter(
                each ->
                    pin.has("related_power_pin")
                        ? each.names().contains(pin.get("related_power_pin", ""))
                        : each.get("pg_type", "").equals("primary_power"))
            .map(each -> each.get("voltage_name", ""))
            .findFirst()
            .orElse("");
    Stream<Group> conditions =
        library
            .all("operating_conditions")
            .filter(each -> each.names().contains(library.get("default_operating_conditions", "")));
    return Stream.of(
            Stream.of(units.number(library, "voltage_map " + supply, units::volts)),
            conditions.map(each -> units.number(each, "voltage", units::volts)),
            Stream.of(units.number(library, "nom_voltage", units::volts)))
        .flatMap(each -> each)
        .flatMapToDouble(OptionalDouble::stream)
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    new Diagnostic(
                        library.where(),
                        "the library gives no voltage for " + cell.names().get(0),
                        "power needs a Liberty file with nom_voltage or a voltage_map, and with"
                            + " tables")));
  }

  private Table table(Group parent, boolean ofEnergy, String... types) {
    return parent
        .all(types)
        .findFirst()
        .map(table -> units.table(table, ofEnergy))
        .orElse(Table.ZERO);
  }

  /** Reads some groups supply by supply, with those that have a state first. */
  private <T> List<List<T>> bySupply(Group parent, String type, Function<Group, Stream<T>> reader) {
    Map<String, List<T>> supplies = new LinkedHashMap<>();
    parent
        .all(type)
        .sorted(Comparator.comparing(group -> !group.has("when")))
        .forEach(
            group ->
                reader
                    .apply(group)
                    .forEach(
                        each ->
                            supplies
                                .computeIfAbsent(
                                    group.get("related_pg_pin", ""), unused -> new ArrayList<>())
                                .add(each)));
    return new ArrayList<>(supplies.values());
  }

  private Stream<CellPower.Energy> energies(Group power) {
    CellPower.When when = power.has("when") ? state(power, power.get("when", "")) : null;
    List<Table> joules =
        List.of(
            table(power, true, "fall_power", "power"), table(power, true, "rise_power", "power"));
    List<String> sources = Words.of(power.get("related_pin", ""));
    if (!pins.keySet().containsAll(sources)) {
      omissions.add(
          "tables are related to pins that their cells lack", cell.names().get(0) + " " + sources);
    }
    return power.has("when") && when == null
        ? Stream.empty()
        : (sources.isEmpty() ? Stream.of("") : sources.stream())
            .map(
                from ->
                    new CellPower.Energy(
                        from, when, joules, power.get("equal_or_opposite_output", "")));
  }

  private List<List<CellPower.Leak>> leaks() {
    List<List<CellPower.Leak>> supplies =
        bySupply(
            cell,
            "leakage_power",
            leak -> {
              CellPower.When when =
                  leak.has("when") ? state(leak, inInputs(leak.get("when", ""))) : null;
              return leak.has("when") && when == null
                  ? Stream.empty()
                  : Stream.of(
                      new CellPower.Leak(
                          when, units.number(leak, "value", units::watts).orElse(0)));
            });
    if (supplies.isEmpty()) {
      supplies.add(new ArrayList<>());
    }
    // The cell's own figure covers the states that its largest supply does not.
    OptionalDouble usual =
        units.number(
            cell.has("cell_leakage_power") ? cell : units.library,
            cell.has("cell_leakage_power") ? "cell_leakage_power" : "default_cell_leakage_power",
            units::watts);
    Collections.max(
            supplies,
            Comparator.comparingDouble(
                supply -> supply.stream().mapToDouble(CellPower.Leak::watts).sum()))
        .add(new CellPower.Leak(null, usual.orElse(0)));
    return supplies;
  }

  /** An output is not independent of the inputs, so its function takes its place. */
  private String inInputs(String formula) {
    return isSequential
        ? formula
        : NAME.matcher(formula)
            .replaceAll(
                name -> {
                  Group pin = pins.get(name.group());
                  return Matcher.quoteReplacement(
                      pin == null || !pin.has("function")
                          ? name.group()
                          : "(" + pin.get("function", "") + ")");
                });
  }

  /** Returns null for one that looks at more than pins, or at too many. */
  private CellPower.@Nullable When state(Group owner, String formula) {
    List<String> names = Formula.names(formula).stream().distinct().toList();
    if (names.size() > MOST_PINS_IN_A_STATE || !pins.keySet().containsAll(names)) {
      omissions.add(
          "tables are left out, as their states are not those of a few pins",
          cell.names().get(0) + " " + Diagnostic.quote(formula));
      return null;
    }
    try {
      return new CellPower.When(names, Formula.table(formula, names, Formula.Syntax.LIBERTY));
    } catch (InputException e) {
      throw Diagnostics.placed(e, owner.where());
    }
  }
}
