package org.gatewarp.netlist.cell;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** Turns a Boolean formula into a truth table. */
@API(status = API.Status.INTERNAL)
public final class Formula {
  private static final int DEEPEST = 200;
  private static final Pattern TOKEN =
      Pattern.compile(
          "1?'[bB][01]|(?:[\\p{L}\\p{N}_$]|\\\\.)++(?:\\[\\d+])?|[=!]==?|&&|\\|\\||\\S");

  private final List<String> tokens;
  private final List<String> variables;
  private final Syntax syntax;
  private final Function<String, long @Nullable []> others;
  private int next;
  private int depth;

  /** The operators of a language, from the loosest to the tightest. */
  public enum Syntax {
    /** Here two operands side by side are an AND too, and a quote after one inverts it. */
    LIBERTY("+ |", "* &", "^"),
    SDF("||", "&&", "|", "^", "&", "== === != !==");

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<List<String>> levels;

    Syntax(String... levels) {
      this.levels = Arrays.stream(levels).map(level -> List.of(level.split(" "))).toList();
    }
  }

  private Formula(
      String text,
      List<String> variables,
      Syntax syntax,
      Function<String, long @Nullable []> others) {
    this.others = others;
    this.variables = variables;
    this.syntax = syntax;
    tokens = TOKEN.matcher(text).results().map(token -> token.group().replace("\\", "")).toList();
  }

  /**
   * Returns the table of a formula over some variables.
   *
   * @throws InputException if it is malformed or has other names
   */
  public static long[] table(String text, List<String> variables, Syntax syntax) {
    return table(text, variables, syntax, name -> null);
  }

  /** As above, where {@code others} may give the table of a name that is no variable. */
  public static long[] table(
      String text,
      List<String> variables,
      Syntax syntax,
      Function<String, long @Nullable []> others) {
    Formula formula = new Formula(text, variables, syntax, others);
    long[] table = formula.binary(0);
    if (!formula.peek().isEmpty()) {
      throw formula.unexpected();
    }
    return table;
  }

  /** Returns the names in a formula. */
  public static List<String> names(String text) {
    return TOKEN
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .filter(token -> token.matches("[\\p{L}_$].*"))
        .toList();
  }

  private String peek() {
    return next < tokens.size() ? tokens.get(next) : "";
  }

  private long[] binary(int level) {
    if (level == syntax.levels.size()) {
      return operand();
    }
    long[] table = binary(level + 1);
    while (true) {
      boolean stated = syntax.levels.get(level).contains(peek());
      if (!stated && !(syntax == Syntax.LIBERTY && level == 1 && !peek().matches("|[+|)]"))) {
        return table;
      }
      LongBinaryOperator operator =
          switch (stated ? tokens.get(next++) : "&") {
            case "+", "|", "||" -> (a, b) -> a | b;
            case "^", "!=", "!==" -> (a, b) -> a ^ b;
            case "==", "===" -> (a, b) -> ~(a ^ b);
            default -> (a, b) -> a & b;
          };
      table = Tables.combine(table, binary(level + 1), operator);
    }
  }

  private long[] operand() {
    String token = peek();
    long[] named =
        variables.contains(token)
            ? Tables.variable(variables.indexOf(token), variables.size())
            : others.apply(token);
    if (++depth > DEEPEST || !(token.matches("[!~(]|(1?'[bB])?[01]") || named != null)) {
      throw unexpected();
    }
    next++;
    long[] table =
        switch (token) {
          case "!", "~" -> Tables.not(operand());
          case "(" -> binary(0);
          default -> named != null ? named : Tables.constant(token.endsWith("1"), variables.size());
        };
    if (token.equals("(") && !peek().equals(")")) {
      throw unexpected();
    }
    next += token.equals("(") ? 1 : 0;
    for (; peek().equals("'"); next++) {
      table = Tables.not(table);
    }
    depth--;
    return table;
  }

  private InputException unexpected() {
    return new InputException(
        "the formula "
            + Diagnostic.quote(String.join(" ", tokens))
            + (peek().isEmpty()
                ? " ends too soon"
                : " has an unexpected " + Diagnostic.quote(peek())));
  }
}
