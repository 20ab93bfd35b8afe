package org.gatewarp.netlist.liberty;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Formula;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.liberty.internal.Group;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Parts;
import org.gatewarp.netlist.library.internal.Supplies;
import org.gatewarp.netlist.library.internal.TypeInference;
import org.gatewarp.netlist.text.internal.Words;

/** Works out what one cell of a Liberty file does. */
final class LibertyCell {
  private static final Map<String, LibraryCell.WeakDriver> WEAK =
      Map.of(
          "bus_hold",
          LibraryCell.WeakDriver.KEEPER,
          "pull_up",
          LibraryCell.WeakDriver.PULL_UP,
          "pull_down",
          LibraryCell.WeakDriver.PULL_DOWN);

  private final Group cell;
  private final LibertyPins pins;
  private final String name;
  private final Map<String, Byte> supplies = new TreeMap<>();
  private final List<LibertyStore> stores = new ArrayList<>();

  /** Each output's function, and when it floats. */
  private final Map<String, List<String>> outputs = new LinkedHashMap<>();

  /** What each internal pin stands for. */
  private final Map<String, String> internals = new HashMap<>();

  LibertyCell(Group cell, LibertyPins pins) {
    this.cell = cell;
    this.pins = pins;
    name = cell.names().get(0);
    for (Group pin : cell.all("pg_pin").toList()) {
      String type = pin.get("pg_type", "");
      pin.names()
          .forEach(
              each ->
                  supplies.put(
                      each,
                      type.matches(".*(power|nwell)")
                          ? Logic.ONE
                          : type.matches(".*(ground|pwell)")
                              ? Logic.ZERO
                              : Supplies.levelOf(each)));
    }
    pins.all.stream()
        .filter(pin -> !LibertyPins.isDriven(pin) && Supplies.isSupply(pin.name()))
        .forEach(pin -> supplies.putIfAbsent(pin.name(), Supplies.levelOf(pin.name())));
  }

  private Stream<LibertyPins.Pin> signalPins() {
    return pins.all.stream().filter(pin -> !supplies.containsKey(pin.name()));
  }

  LibraryCell build() {
    List<String> inputs =
        signalPins()
            .filter(
                pin -> !LibertyPins.isDriven(pin) && pin.get("direction").matches("input|inout"))
            .map(LibertyPins.Pin::name)
            .toList();
    if (cell.all("ff", "latch").findAny().isEmpty() && isMarkedClockGate()) {
      addClockGate();
    } else {
      cell.all("ff", "latch", "ff_bank", "latch_bank").toList().forEach(this::nameVariables);
      signalPins()
          .filter(pin -> pin.get("direction").equals("internal") && LibertyPins.hasFunction(pin))
          .forEach(pin -> internals.put(pin.name(), function(pin)));
      cell.all("ff", "latch", "ff_bank", "latch_bank").forEach(this::addStorage);
      signalPins().filter(LibertyPins::isDriven).forEach(this::addOutput);
    }
    Parts parts = new Parts(inputs, NetlistBuilder.MAX_LUT_PINS - (stores.isEmpty() ? 0 : 2));
    stores.forEach(store -> parts.store(store.variables(), checked(store.reads(), inputs)));
    outputs.forEach(
        (pin, formulas) ->
            parts.output(pin, checked(Formula.names(String.join(" ", formulas)), inputs)));
    Map<String, LibraryCell.WeakDriver> weak = new LinkedHashMap<>();
    signalPins()
        .forEach(
            pin ->
                Words.of(pin.get("driver_type")).stream()
                    .filter(WEAK::containsKey)
                    .forEach(type -> weak.put(pin.name(), requireNonNull(WEAK.get(type)))));
    return new LibraryCell(
        name,
        pins.ports(),
        false,
        parts.plan().stream().map(this::typeOf).toList(),
        supplies,
        weak,
        conditions(),
        List.of());
  }

  private List<String> checked(List<String> names, List<String> inputs) {
    for (String each : names) {
      if (!inputs.contains(each) && !outputs.containsKey(each) && !isVariable(each)) {
        throw new InputException("a formula has the unknown name " + Diagnostic.quote(each));
      }
    }
    return names;
  }

  private boolean isVariable(String each) {
    return stores.stream().anyMatch(store -> store.variables().contains(each));
  }

  /** Returns a formula over pins and variables alone. */
  private String expand(String formula, int member) {
    String text = pins.forMember(formula, member);
    for (String each : Formula.names(text)) {
      Byte level = supplies.get(each);
      String meaning = level != null && level != Logic.X ? level.toString() : internals.get(each);
      if (meaning != null) {
        text =
            text.replaceAll(
                "(?<![\\w$])" + Pattern.quote(each) + "(?![\\w$\\[])",
                Matcher.quoteReplacement("(" + meaning + ")"));
      }
    }
    return text;
  }

  private String function(LibertyPins.Pin pin) {
    if (pin.group().has("function") || pin.group().has("state_function")) {
      return expand(pin.group().get("function", pin.get("state_function")), pin.member());
    }
    return addNode(pin);
  }

  private void addOutput(LibertyPins.Pin pin) {
    if (!LibertyPins.hasFunction(pin)) {
      if (Words.of(pin.get("driver_type")).stream().anyMatch(WEAK::containsKey)) {
        return;
      }
      throw new InputException("pin " + pin.name() + " has no function");
    }
    String function = function(pin);
    String off = expand(pin.group().get("three_state", "0"), pin.member());
    String type = pin.get("driver_type");
    // Some libraries mark their tie cells so, which would then never drive.
    if (type.contains("open_") && !Formula.names(function).isEmpty()) {
      off = "(" + off + ")+" + (type.contains("open_drain") ? "(" : "!(") + function + ")";
    }
    outputs.put(pin.name(), List.of(function, off));
  }

  /** Adds the store for a pin that shows a node of the statetable, and returns its variable. */
  private String addNode(LibertyPins.Pin pin) {
    StateTable table =
        new StateTable(
            cell.all("statetable")
                .findFirst()
                .orElseThrow(
                    () ->
                        new InputException(
                            "pin " + pin.name() + " names a node, but there is no statetable")));
    String node = pin.get("internal_node");
    if (!table.nodes().contains(node)) {
      throw new InputException("its statetable has no node " + Diagnostic.quote(node));
    }
    List<String> mapped = Words.of(pin.get("input_map"));
    List<String> names = new ArrayList<>();
    for (String column : table.columns()) {
      String given =
          names.size() < mapped.size() && !mapped.get(names.size()).equals("-")
              ? mapped.get(names.size())
              : "";
      names.add(
          column.equals(node) ? variableOf(pin.name()) : columnName(column, given, table, pin));
    }
    stores.add(table.store(node, names));
    return variableOf(pin.name());
  }

  private static String variableOf(String pin) {
    return pin.replaceAll("\\W", "_") + "$node";
  }

  /** A column is a pin, or another node, which the pin that shows that node stands for. */
  private String columnName(String column, String given, StateTable table, LibertyPins.Pin owner) {
    String wanted =
        given.isEmpty() && table.nodes().contains(column)
            ? ""
            : pins.forMember(given.isEmpty() ? column : given, owner.member());
    return pins.all.stream()
        .filter(pin -> pin.group().has("internal_node"))
        .filter(
            pin ->
                wanted.isEmpty()
                    ? pin.get("internal_node").equals(column) && pin.member() == owner.member()
                    : pin.name().equals(wanted))
        .map(pin -> variableOf(pin.name()))
        .findFirst()
        .orElse(wanted.isEmpty() ? column : wanted);
  }

  private static int width(Group group) {
    boolean bank = group.type().endsWith("bank");
    if (group.names().size() != (bank ? 3 : 2)) {
      throw new InputException(
          "its " + group.type() + " group must name two variables" + (bank ? " and a width" : ""));
    }
    return bank ? LibertyPins.number(group.names().get(2)) : 1;
  }

  private void nameVariables(Group group) {
    int width = width(group);
    for (String variable :
        group.type().endsWith("bank") ? group.names().subList(0, 2) : List.<String>of()) {
      pins.define(
          variable, IntStream.range(0, width).mapToObj(bit -> variable + "[" + bit + "]").toList());
    }
    for (int bit = 0; LibertyStore.splits(both(group)) && bit < width; bit++) {
      String second = pins.forMember(group.names().get(1), bit);
      internals.put(second, "!" + LibertyStore.inverseOf(second));
    }
  }

  private static String both(Group group) {
    String both =
        Stream.of("clear_preset_var1", "clear_preset_var2")
            .map(variable -> group.get(variable, "X").toUpperCase(Locale.ROOT))
            .collect(Collectors.joining());
    if (!both.matches("[LHNTX]{2}")) {
      throw new InputException("a clear_preset_var must be L, H, N, T or X");
    }
    return both;
  }

  private void addStorage(Group group) {
    if (group.has("clocked_on_also") || group.has("enable_also")) {
      throw new InputException("storage with two clocks is not supported");
    }
    boolean latch = group.type().startsWith("latch");
    String both = both(group);
    for (int i = 0; i < width(group); i++) {
      int bit = i;
      List<String> formulas =
          Stream.of(
                  latch ? "enable" : "clocked_on",
                  latch ? "data_in" : "next_state",
                  "clear",
                  "preset")
              .map(role -> expand(group.get(role, "0"), bit))
              .toList();
      stores.addAll(
          LibertyStore.of(
              latch,
              group.names().subList(0, 2).stream()
                  .map(variable -> pins.forMember(variable, bit))
                  .toList(),
              formulas,
              both));
    }
  }

  private List<String> marked(String role) {
    return signalPins()
        .filter(pin -> pin.get("clock_gate_" + role + "_pin").equals("true"))
        .map(LibertyPins.Pin::name)
        .toList();
  }

  private boolean isMarkedClockGate() {
    return cell.get("clock_gating_integrated_cell", "").startsWith("latch_")
        && Stream.of("clock", "enable", "out").allMatch(role -> marked(role).size() == 1);
  }

  /** Most libraries describe a clock gate by a state table, but also mark the roles of its pins. */
  private void addClockGate() {
    String style = cell.get("clock_gating_integrated_cell", "");
    String clock = marked("clock").get(0);
    String test = marked("test").stream().map(pin -> " + " + pin).collect(Collectors.joining());
    boolean afterLatch = style.contains("postcontrol");
    String open = "(IQ" + (afterLatch ? test : "") + ")";
    boolean rising = style.startsWith("latch_posedge");
    stores.addAll(
        LibertyStore.of(
            true,
            List.of("IQ", "IQN"),
            List.of(
                (rising ? "!" : "") + clock,
                marked("enable").get(0) + (afterLatch ? "" : test),
                "0",
                "0"),
            "XX"));
    outputs.put(
        marked("out").get(0), List.of(rising ? clock + " " + open : clock + " + !" + open, "0"));
  }

  private CellType typeOf(Parts.Part part) {
    List<String> variables = LibertyStore.variablesOf(part);
    if (variables.size() > NetlistBuilder.MAX_LUT_PINS) {
      throw new InputException(
          "it has more than " + NetlistBuilder.MAX_LUT_PINS + " inputs and stored values");
    }
    List<CellType.Output> all = new ArrayList<>();
    for (String pin : part.outputs()) {
      List<String> formulas = outputs.getOrDefault(pin, List.of(pin, "0"));
      long[] off =
          formulas.get(1).equals("0")
              ? null
              : Formula.table(formulas.get(1), variables, Formula.Syntax.LIBERTY);
      all.add(
          new CellType.Output(
              inner(pin), Formula.table(formulas.get(0), variables, Formula.Syntax.LIBERTY), off));
    }
    LibertyStore.Shape shape =
        stores.stream()
            .filter(store -> store.variables().equals(part.state()))
            .findFirst()
            .map(store -> store.builder().apply(part))
            .orElse(new LibertyStore.Shape(null, null));
    List<String> inputs = part.inputs().stream().map(this::inner).toList();
    ExactTables.Step step = shape.step();
    if (step == null) {
      return new CellType(name, inputs, variables, all, shape.storage(), supplies.keySet());
    }
    TypeInference type = new TypeInference(name, inputs).storage(step, Cell.UNSTATED);
    for (CellType.Output output : all) {
      Behaviour plain =
          Behaviour.of(new CellType(name, variables, variables, all, null, Set.of()), output);
      type.output(
          output.name(),
          (row, state) -> plain.drive(row | Cell.pair(state) << (2 * inputs.size()), 0));
    }
    return type.build(false);
  }

  private String inner(String pin) {
    return isVariable(pin) && !outputs.containsKey(pin) ? LibraryCell.innerNet(pin) : pin;
  }

  /** A timing group says how an SDF file spells its condition. */
  private LibraryCell.NamedConditions conditions() {
    Map<String, String> formulas = new HashMap<>();
    for (Group timing : pins.all.stream().flatMap(pin -> pin.group().all("timing")).toList()) {
      for (String suffix : List.of("", "_start", "_end")) {
        String spelled = timing.get("sdf_cond" + suffix, "").replaceAll("[\\s\\\\()]", "");
        if (!spelled.isEmpty() && timing.has("when" + suffix)) {
          formulas.put(spelled, timing.get("when" + suffix, ""));
          formulas.putIfAbsent(
              spelled.replaceFirst("===?(1?'[bB])?1$", ""), timing.get("when" + suffix, ""));
        }
      }
    }
    return (spelled, variables) -> {
      String formula = formulas.get(spelled);
      return formula == null || !variables.containsAll(Formula.names(formula))
          ? null
          : Formula.table(formula, variables, Formula.Syntax.LIBERTY);
    };
  }
}
