package org.gatewarp.netlist.library.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.InputException;

/** The table of a user-defined primitive, by IEEE 1364. What no row matches is x. */
public final class Primitive {
  /** In place of a next value: the state stays. */
  private static final int KEEP = 3;

  /** Each symbol's set of values, with a bit for 0, 1 and x. */
  private static final Map<Character, Integer> LEVELS =
      Map.of('0', 1, '1', 2, 'x', 4, 'b', 3, '?', 7);

  private static final Map<Character, List<String>> EDGES =
      Map.of(
          'r',
          List.of("01"),
          'f',
          List.of("10"),
          'p',
          List.of("01", "0x", "x1"),
          'n',
          List.of("10", "1x", "x0"),
          '*',
          List.of("??"));
  private static final Pattern FIELD = Pattern.compile("\\G(?:\\(([01xb?]{2})\\)|[01xb?rfpn*])");

  /** Every line is tried on every change of every state. */
  private static final double MOST_WORK = 1L << 31;

  private static final int MOST_LINES = 1 << 16;

  private final Set<String> known = new HashSet<>();
  private final int inputs;
  private final boolean sequential;
  private final List<Line> levelLines = new ArrayList<>();
  private final List<Line> edgeLines = new ArrayList<>();

  /**
   * One line of the table.
   *
   * @param values three bits for each input after the change, and then for the state
   * @param from the values that {@code pin} may come from
   */
  private record Line(long values, int pin, int from, int result) {}

  public Primitive(int inputs, boolean sequential) {
    if (inputs < 1 || inputs > ExactTables.MOST_PINS) {
      throw new InputException(
          "a primitive must have 1 to " + ExactTables.MOST_PINS + " inputs, not " + inputs);
    }
    this.inputs = inputs;
    this.sequential = sequential;
  }

  /** Adds a line, without blanks or its semicolon. */
  public void add(String text) {
    if (!known.add(text)) {
      return;
    }
    if (known.size() * Math.pow(sequential ? 3 : 4, inputs) * (sequential ? 9 * inputs : 1)
            > MOST_WORK
        || known.size() > MOST_LINES) {
      throw new InputException(
          "this table has more different rows than the limit of "
              + (known.size() - 1)
              + " for a primitive with "
              + inputs
              + " inputs");
    }
    String[] columns = text.toLowerCase(Locale.ROOT).split(":", -1);
    List<MatchResult> fields = FIELD.matcher(columns[0]).results().toList();
    String rest = text.toLowerCase(Locale.ROOT).substring(columns[0].length());
    if (fields.size() != inputs
        || fields.get(inputs - 1).end() != columns[0].length()
        || !rest.matches(sequential ? ":[01xb?]:[01x-]" : ":[01x]")) {
      throw new InputException(
          "expected "
              + inputs
              + " inputs, "
              + (sequential ? "a state and the next state" : "and an output"));
    }
    char last = rest.charAt(rest.length() - 1);
    int result = last == '-' ? KEEP : Logic.parse(last);
    long values = (long) level(sequential ? rest.charAt(1) : '?') << (3 * inputs);
    int edgePin = -1;
    for (int pin = 0; pin < inputs; pin++) {
      char symbol = fields.get(pin).group().charAt(0);
      if (LEVELS.containsKey(symbol)) {
        values |= (long) level(symbol) << (3 * pin);
      } else if (edgePin >= 0 || !sequential) {
        throw new InputException("a line may have one edge, and only if the output is a reg");
      } else {
        edgePin = pin;
      }
    }
    if (edgePin < 0) {
      levelLines.add(new Line(values, -1, 0, result));
      return;
    }
    MatchResult field = fields.get(edgePin);
    for (String edge :
        field.group(1) != null
            ? List.of(field.group(1))
            : requireNonNull(EDGES.get(field.group().charAt(0)))) {
      edgeLines.add(
          new Line(
              values | (long) level(edge.charAt(1)) << (3 * edgePin),
              edgePin,
              level(edge.charAt(0)),
              result));
    }
  }

  private static int level(char symbol) {
    return requireNonNull(LEVELS.get(symbol));
  }

  /** Returns a type that only a model's compiler can make sense of. */
  public CellType type(String name, List<String> inputNames, String output, int firstValue) {
    TypeInference type = new TypeInference(name, inputNames);
    if (sequential) {
      return type.output(output, (row, state) -> state)
          .storage(this::next, firstValue)
          .unexplained();
    }
    return type.output(output, (row, state) -> next(row, -1, 0, 0)).unexplained();
  }

  /** A line without an edge goes before one with. */
  private int next(int before, int pin, int to, int state) {
    long wanted = 1L << (3 * inputs + state);
    for (int input = 0; input < inputs; input++) {
      wanted |= 1L << (3 * input + (input == pin ? to : Rows.digit(before, input)));
    }
    for (Line line : levelLines) {
      if ((line.values & wanted) == wanted) {
        return line.result == KEEP ? state : line.result;
      }
    }
    for (Line line : edgeLines) {
      if (line.pin == pin
          && (line.values & wanted) == wanted
          && (line.from >> Rows.digit(before, pin) & 1) != 0) {
        return line.result == KEEP ? state : line.result;
      }
    }
    return Logic.X;
  }
}
