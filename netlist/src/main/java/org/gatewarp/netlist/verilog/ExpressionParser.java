package org.gatewarp.netlist.verilog;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.text.Tokens;
import org.jspecify.annotations.Nullable;

/** Parses the expressions of structural Verilog: wiring, and operators that are plainly gates. */
final class ExpressionParser {
  /** From the loosest to the tightest. */
  private static final List<List<String>> LEVELS =
      List.of(
          List.of("||"),
          List.of("&&"),
          List.of("|"),
          List.of("^", "~^", "^~"),
          List.of("&"),
          List.of("==", "!="));

  private static final Map<String, Kind> REDUCTIONS =
      Map.of(
          "&", Kind.AND, "~&", Kind.NAND, "|", Kind.OR, "~|", Kind.NOR, "!", Kind.NOR, "^",
          Kind.XOR, "~^", Kind.XNOR, "^~", Kind.XNOR);

  private static final Set<String> ARITHMETIC =
      Set.of("+", "-", "*", "/", "%", "<", ">", "===", "!==");
  private static final Set<String> ENDS = Set.of(")", ",", ";");
  private static final int WIDEST = 1 << 16;
  private static final int UNSIZED = 32;

  private final Tokens tokens;

  ExpressionParser(Tokens tokens) {
    this.tokens = tokens;
  }

  Expression parse() {
    return tokens.nested(
        () -> {
          Expression first = unary();
          Expression condition = ENDS.contains(tokens.peek()) ? first : binary(0, first);
          if (ARITHMETIC.contains(tokens.peek()) || tokens.at("<=")) {
            throw VerilogReader.behavioural(tokens);
          }
          if (!tokens.accept("?")) {
            return condition;
          }
          Expression whenOne = parse();
          tokens.expect(":");
          return new Expression.Choice(any(condition), whenOne, parse());
        });
  }

  private static Expression any(Expression bits) {
    return new Expression.Reduction(Kind.OR, bits);
  }

  /** A run of one operator is one gate, so that a long one is not deep. */
  private Expression binary(int level, Expression first) {
    if (level == LEVELS.size()) {
      return first;
    }
    List<Expression> operands = new ArrayList<>(List.of(binary(level + 1, first)));
    boolean inverted = false;
    while (LEVELS.get(level).contains(tokens.peek())) {
      inverted ^= Set.of("~^", "^~", "==").contains(tokens.next());
      operands.add(binary(level + 1, unary()));
    }
    if (operands.size() == 1) {
      return operands.get(0);
    }
    return switch (LEVELS.get(level).get(0)) {
      case "||" ->
          new Expression.Bitwise(Kind.OR, operands.stream().map(ExpressionParser::any).toList());
      case "&&" ->
          new Expression.Bitwise(Kind.AND, operands.stream().map(ExpressionParser::any).toList());
      case "|" -> new Expression.Bitwise(Kind.OR, operands);
      case "&" -> new Expression.Bitwise(Kind.AND, operands);
      case "^" -> new Expression.Bitwise(inverted ? Kind.XNOR : Kind.XOR, operands);
      default -> {
        if (operands.size() > 2) {
          throw tokens.error("a chain of comparisons needs parentheses", "");
        }
        yield new Expression.Reduction(
            inverted ? Kind.NOR : Kind.OR, new Expression.Bitwise(Kind.XOR, operands));
      }
    };
  }

  private Expression unary() {
    VerilogTokens.skipDecorations(tokens);
    if (tokens.accept("~")) {
      return Expression.not(tokens.nested(this::unary));
    }
    Kind reduction = REDUCTIONS.get(tokens.peek());
    if (reduction != null) {
      tokens.next();
      return new Expression.Reduction(reduction, tokens.nested(this::unary));
    }
    if (tokens.accept("(")) {
      Expression inner = parse();
      tokens.expect(")");
      return inner;
    }
    return primary();
  }

  /** Parses a net, a slice, a constant or a concatenation. */
  Expression primary() {
    if (tokens.accept("{")) {
      return concatenation();
    }
    if (isNumber(tokens.peek())) {
      return number(tokens);
    }
    if (tokens.at("-")) {
      throw VerilogReader.behavioural(tokens);
    }
    String name = VerilogTokens.name(tokens);
    if (tokens.at("(")) {
      throw VerilogReader.behavioural(tokens);
    }
    if (!tokens.accept("[")) {
      return new Expression.Name(name);
    }
    int left = index();
    int right = tokens.accept(":") ? index() : left;
    tokens.expect("]");
    return new Expression.Slice(name, left, right);
  }

  private Expression concatenation() {
    Expression first = parse();
    if (first instanceof Expression.Constant count && tokens.accept("{")) {
      Expression repeated = tokens.nested(this::concatenation);
      if (!count.digits().matches("0*+1[01]{0,19}")) {
        throw tokens.error("a replication needs a count from 1 to 2^20", "");
      }
      tokens.expect("}");
      return new Expression.Concatenation(List.of(repeated), Integer.parseInt(count.digits(), 2));
    }
    List<Expression> parts = new ArrayList<>(List.of(first));
    while (tokens.accept(",")) {
      parts.add(parse());
    }
    tokens.expect("}");
    return new Expression.Concatenation(parts, 1);
  }

  /** Parses a constant index. */
  int index() {
    int sign = tokens.accept("-") ? -1 : 1;
    if (VerilogTokens.isName(tokens.peek())) {
      throw VerilogReader.behavioural(tokens);
    }
    if (!tokens.peek().matches("[0-9]{1,9}")) {
      throw tokens.expected("an index");
    }
    int index = sign * Integer.parseInt(tokens.next());
    if (ARITHMETIC.contains(tokens.peek())) {
      throw VerilogReader.behavioural(tokens);
    }
    return index;
  }

  static boolean isNumber(String token) {
    return !token.isEmpty() && (token.charAt(0) == '\'' || Character.isDigit(token.charAt(0)));
  }

  static Expression.Constant number(Tokens tokens) {
    String text =
        tokens.peek().toLowerCase(Locale.ROOT).replaceAll("[\\s_s]", "").replaceAll("[z?]", "x");
    Matcher parts =
        Pattern.compile("(?:(\\d{1,6})?'([bodh]))?([0-9a-fx]{1," + WIDEST + "})").matcher(text);
    int width =
        !parts.matches() ? 0 : parts.group(1) == null ? UNSIZED : Integer.parseInt(parts.group(1));
    String digits =
        width < 1 || width > WIDEST
            ? null
            : binaryDigits(parts.group(3), Objects.requireNonNullElse(parts.group(2), "d"));
    if (digits == null) {
      throw tokens.expected("a number of 1 to " + WIDEST + " bits");
    }
    tokens.next();
    String filled = (digits.startsWith("x") ? "x" : "0").repeat(width) + digits;
    return new Expression.Constant(filled.substring(filled.length() - width));
  }

  private static @Nullable String binaryDigits(String digits, String base) {
    if (base.equals("d")) {
      return digits.equals("x")
          ? "x"
          : digits.matches("\\d+") ? new BigInteger(digits).toString(2) : null;
    }
    int bits = base.equals("b") ? 1 : base.equals("o") ? 3 : 4;
    StringBuilder binary = new StringBuilder();
    for (int i = 0; i < digits.length(); i++) {
      int value = Character.digit(digits.charAt(i), 1 << bits);
      if (value < 0 && digits.charAt(i) != 'x') {
        return null;
      }
      binary.append(
          value < 0 ? "x".repeat(bits) : Integer.toBinaryString(1 << bits | value).substring(1));
    }
    return binary.toString();
  }
}
