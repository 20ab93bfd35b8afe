package org.gatewarp.netlist.verilog.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.Specified;
import org.gatewarp.netlist.text.internal.TokenStream;

/** Parses specify blocks: paths, timing checks, and the delayed signals that checks drive. */
final class SpecifyParser {
  /** Where the delayed reference is among the arguments of a check with two limits. */
  private static final int DELAYED = 7;

  private static final int RISES =
      EventFilter.bit(Logic.ZERO, Logic.ONE)
          | EventFilter.bit(Logic.ZERO, Logic.X)
          | EventFilter.bit(Logic.X, Logic.ONE);

  private static final int MOST_ENTRIES = 1 << 16;

  private final Parsing parsing;
  private final boolean timed;

  /** Without SDF, a host would time a path that we drop, so it must keep the module. */
  private final boolean needsEveryPath;

  private final SpecifyValues values;
  private final Set<String> delayedSignals = new HashSet<>();
  private Location where;

  SpecifyParser(Parsing parsing, ModuleParser.Surroundings around) {
    this.parsing = parsing;
    timed = around.timing().paths();
    needsEveryPath = around.timing().delays() == Elaborator.Delays.MODELS;
    values = new SpecifyValues(around);
    where = parsing.module().where();
  }

  /** Parses a block, or a specparam outside any. */
  void parse() {
    TokenStream tokens = parsing.tokens();
    Location start = tokens.location();
    boolean block = tokens.accept("specify");
    if (block && !timed) {
      parsing.passOver("specify blocks give no delays, as there is no SDF file", start);
    }
    parsing.module().details().hasSpecify |= block;
    for (boolean more = true; more && !tokens.accept("endspecify"); more = block) {
      where = tokens.location();
      List<Replay.Token> statement = new ArrayList<>();
      while (!tokens.accept(";")) {
        statement.add(Replay.Token.take(tokens, "'endspecify'"));
      }
      try {
        readStatement(new Replay(statement, where));
      } catch (InputException e) {
        if (needsEveryPath
            && !statement.isEmpty()
            && statement.get(0).text().matches("[(]|if|ifnone")) {
          throw Diagnostics.placed(e, where);
        }
        parsing
            .omissions()
            .add(
                "statements of specify blocks are not supported",
                where + " (" + e.diagnostics().get(0).cause() + ")");
      }
    }
  }

  private void readStatement(TokenStream tokens) {
    if (tokens.peek().startsWith("$")) {
      readCheck(tokens.next(), Replay.arguments(tokens));
    } else if (timed && tokens.accept("specparam")) {
      do {
        String name = Lexer.name(tokens);
        tokens.expect("=");
        values.define(name, tokens);
      } while (tokens.accept(","));
    } else if (timed && !tokens.at("")) {
      readPath(tokens);
    }
  }

  private void readPath(TokenStream tokens) {
    String condition = tokens.accept("if") ? condition(Replay.arguments(tokens).get(0)) : "";
    boolean otherwise = tokens.accept("ifnone");
    tokens.expect("(");
    Edge edge = readEdge(tokens);
    List<String> from = readPins(tokens);
    if (tokens.at("+") || tokens.at("-")) {
      tokens.next();
    }
    boolean parallel = !tokens.accept("*>");
    if (parallel) {
      tokens.expect("=>");
    }
    int depth = tokens.accept("(") ? 2 : 1;
    List<String> to = readPins(tokens);
    // The source of the data and its polarity mean nothing to a simulator.
    while (depth > 0) {
      depth += Lexer.nesting(tokens.take("')'"));
    }
    tokens.expect("=");
    int[] delays = readDelays(tokens);
    for (int i = 0; i < from.size(); i++) {
      for (String output : parallel && from.size() == to.size() ? to.subList(i, i + 1) : to) {
        add(
            new Specified.ModulePath(
                new Specified.Event(from.get(i), edge, condition), output, delays, otherwise));
      }
    }
  }

  private int[] readDelays(TokenStream tokens) {
    List<Replay.Token> rest = new ArrayList<>(List.of(new Replay.Token("(", where)));
    while (!tokens.at("")) {
      rest.add(Replay.Token.take(tokens, ""));
    }
    rest.add(new Replay.Token(")", where));
    List<List<Replay.Token>> list = Replay.arguments(new Replay(rest, where));
    if (list.size() == 1 && list.get(0).stream().anyMatch(token -> token.text().equals(","))) {
      list = Replay.arguments(new Replay(list.get(0), where));
    }
    return list.stream().mapToInt(value -> values.ticks(value, where)).toArray();
  }

  private void add(Specified entry) {
    if (parsing.module().details().specified.size() == MOST_ENTRIES) {
      throw new InputException(
          "a module has more paths and checks than the limit of " + MOST_ENTRIES);
    }
    parsing.module().details().specified.add(entry);
  }

  /** Reads a list of edges, if there is one, as the changes of an {@link EventFilter}. */
  private static int readChanges(TokenStream tokens) {
    if (!tokens.accept("edge")) {
      return EventFilter.ALL;
    }
    StringBuilder list = new StringBuilder();
    while (!tokens.accept("]")) {
      list.append(tokens.take("']'"));
    }
    String values = list.toString().replaceAll("[^01xXzZ]", "");
    int changes = 0;
    for (int i = 0; i + 1 < values.length(); i += 2) {
      changes |= EventFilter.bit(Logic.parse(values.charAt(i)), Logic.parse(values.charAt(i + 1)));
    }
    return changes;
  }

  private static Edge readEdge(TokenStream tokens) {
    int changes = readChanges(tokens);
    if (changes != EventFilter.ALL) {
      return (changes & RISES) == changes
          ? Edge.POSEDGE
          : (changes & RISES) == 0 ? Edge.NEGEDGE : Edge.ANY;
    }
    return tokens.accept("posedge")
        ? Edge.POSEDGE
        : tokens.accept("negedge") ? Edge.NEGEDGE : Edge.ANY;
  }

  /** Returns the names of the bits of a list of pins. */
  private List<String> readPins(TokenStream tokens) {
    List<String> bits = new ArrayList<>();
    do {
      Expression pin = new ExpressionParser(tokens, parsing.module().name()).primary();
      if (pin instanceof Expression.Slice slice
          && Math.abs(slice.left() - slice.right()) < Module.WIDEST) {
        new Bus(List.of(), slice.name(), slice.left(), slice.right()).bitNames().forEach(bits::add);
      } else if (pin instanceof Expression.Name net) {
        Module.Wire wire = parsing.module().wire(net.name());
        IntStream.range(0, wire.width())
            .forEach(bit -> bits.add(wire.bitName(net.name(), wire.width() - 1 - bit)));
      } else {
        throw tokens.expected("a pin");
      }
    } while (tokens.accept(","));
    return bits;
  }

  /** Returns a condition as SDF would spell it. */
  private static String condition(List<Replay.Token> tokens) {
    return tokens.stream()
        .map(Replay.Token::text)
        .map(text -> text.startsWith("\\") ? text.substring(1).replaceAll("\\W", "\\\\$0") : text)
        .collect(Collectors.joining());
  }

  private List<Specified.Event> events(List<Replay.Token> text) {
    Replay tokens = new Replay(text, where);
    Edge edge = readEdge(tokens);
    List<String> pins = readPins(tokens);
    int mark = text.stream().map(Replay.Token::text).toList().indexOf("&&&");
    String condition = mark < 0 ? "" : condition(text.subList(mark + 1, text.size()));
    return pins.stream().map(pin -> new Specified.Event(pin, edge, condition)).toList();
  }

  private void readCheck(String task, List<List<Replay.Token>> given) {
    IntFunction<List<Replay.Token>> argument =
        index -> index < given.size() ? given.get(index) : List.of();
    boolean twoLimits = task.equals("$setuphold") || task.equals("$recrem");
    for (int i = 0; twoLimits && i < 2; i++) {
      driveDelayedSignal(argument.apply(DELAYED + i), argument.apply(i));
    }
    if (!timed) {
      return;
    }
    List<Check.Type> types = Specified.Limit.typesOf(task.substring(1).toUpperCase(Locale.ROOT));
    if (types.isEmpty()) {
      throw new InputException(task);
    }
    boolean single = types.get(0).isOfOnePin();
    // Here "data" is the pin that must keep still, which for a recovery is the reset.
    boolean dataFirst = single || !(task.equals("$hold") || task.equals("$setuphold"));
    String stamp = twoLimits ? condition(argument.apply(DELAYED - 2)) : "";
    String check = twoLimits ? condition(argument.apply(DELAYED - 1)) : "";
    EventFilter filter =
        new EventFilter(
            task.equals("$width") && !argument.apply(2).isEmpty()
                ? values.ticks(argument.apply(2), where)
                : 0,
            single
                ? EventFilter.ALL
                : readChanges(new Replay(argument.apply(dataFirst ? 0 : 1), where)),
            single
                ? EventFilter.ALL
                : readChanges(new Replay(argument.apply(dataFirst ? 1 : 0), where)));
    for (int i = 0; i < types.size(); i++) {
      // Only a check with two limits may have a negative one.
      int ticks =
          Math.max(
              twoLimits ? Integer.MIN_VALUE : 0,
              values.ticks(argument.apply(single ? 1 : 2 + i), where));
      for (Specified.Event data : events(argument.apply(dataFirst ? 0 : 1))) {
        for (Specified.Event reference :
            single ? List.of(data) : events(argument.apply(dataFirst ? 1 : 0))) {
          add(new Specified.Limit(types.get(i), data, reference, ticks, filter).when(stamp, check));
        }
      }
    }
  }

  /** It is the pin itself here. Where a limit is negative, the kernel delays the pin. */
  private void driveDelayedSignal(List<Replay.Token> signal, List<Replay.Token> event) {
    if (!signal.isEmpty() && delayedSignals.add(condition(signal))) {
      Replay pin = new Replay(event, where);
      readEdge(pin);
      String module = parsing.module().name();
      parsing.add(
          new Module.Assign(
              where,
              new ExpressionParser(new Replay(signal, where), module).primary(),
              new ExpressionParser(pin, module).primary()));
    }
  }
}
