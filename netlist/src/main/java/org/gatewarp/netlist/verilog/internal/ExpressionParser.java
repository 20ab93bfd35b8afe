package org.gatewarp.netlist.verilog.internal;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Parses the expressions of structural Verilog: wiring, gates, and arithmetic on constants. */
final class ExpressionParser {
  /** From the loosest to the tightest. */
  private static final List<List<String>> LEVELS =
      Stream.of(
              "||",
              "&&",
              "|",
              "^ ~^ ^~",
              "&",
              "== != === !==",
              "< <= > >=",
              "<< >> <<< >>>",
              "+ -",
              "* / %",
              "**")
          .map(level -> List.of(level.split(" ")))
          .toList();

  private static final int COMPARISONS = 5;
  private static final Map<String, Kind> REDUCTIONS =
      Map.of(
          "&", Kind.AND, "~&", Kind.NAND, "|", Kind.OR, "~|", Kind.NOR, "!", Kind.NOR, "^",
          Kind.XOR, "~^", Kind.XNOR, "^~", Kind.XNOR);
  private static final Expression.Constant ZERO =
      new Expression.Constant("0", /* signed= */ true, /* sized= */ true);
  private static final int MOST_REPEATS = 1 << 20;
  private static final int INDEX_BITS = 29;

  private final TokenStream tokens;
  private final String module;

  /** A value that is no whole number, such as a delay, is null. */
  private final Map<String, Expression.@Nullable Constant> parameters;

  /** A large netlist names each net many times. */
  private final Map<String, Expression.Name> names;

  ExpressionParser(TokenStream tokens, String module) {
    this(tokens, module, new HashMap<>(), new HashMap<>());
  }

  private ExpressionParser(
      TokenStream tokens,
      String module,
      Map<String, Expression.@Nullable Constant> parameters,
      Map<String, Expression.Name> names) {
    this.tokens = tokens;
    this.module = module;
    this.parameters = parameters;
    this.names = names;
  }

  void define(String parameter, Expression.@Nullable Constant value) {
    parameters.put(parameter, value);
  }

  Expression.Name net(String name) {
    return names.computeIfAbsent(name, Expression.Name::new);
  }

  /** Returns the refusal of the token at hand. */
  InputException behavioural() {
    return behavioural(tokens.peek(), tokens.location());
  }

  private InputException behavioural(String word, Location where) {
    if (word.startsWith("`")) {
      return Macros.undefined(tokens);
    }
    return new InputException(
        new Diagnostic(
            where,
            Diagnostic.quote(word)
                + " here makes module "
                + Diagnostic.quote(module)
                + " behavioural, and only netlists are simulated",
            Elaborator.SYNTHESIZE.replace("FILE", where.file())
                + "; or have Icarus run it beside the netlist, with gatewarp with or gatewarp"
                + " bridge"));
  }

  /** Parses an argument, and returns its value if it is a whole number. */
  Expression.@Nullable Constant wholeNumber() {
    return wholeNumber(Replay.argument(tokens));
  }

  Expression.@Nullable Constant wholeNumber(List<Replay.Token> argument) {
    Replay text = new Replay(argument, tokens.location());
    try {
      Expression value = new ExpressionParser(text, module, parameters, names).parse();
      return text.at("") ? Constants.evaluate(value) : null;
    } catch (InputException e) {
      // Whoever needs it as a number says so then.
      return null;
    }
  }

  Expression parse() {
    return tokens.nested(
        () -> {
          Expression first = unary();
          Expression condition =
              tokens.at(")") || tokens.at(",") || tokens.at(";") ? first : binary(0, first);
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
    if (level >= COMPARISONS) {
      return level == COMPARISONS ? comparison(first) : arithmetic(level, first);
    }
    List<Expression> operands = new ArrayList<>(List.of(binary(level + 1, first)));
    boolean inverted = false;
    while (LEVELS.get(level).contains(tokens.peek())) {
      inverted ^= tokens.next().contains("~");
      operands.add(binary(level + 1, unary()));
    }
    if (operands.size() == 1) {
      return operands.get(0);
    }
    String operator = LEVELS.get(level).get(0);
    Kind kind =
        operator.contains("|")
            ? Kind.OR
            : operator.contains("&") ? Kind.AND : inverted ? Kind.XNOR : Kind.XOR;
    return new Expression.Bitwise(
        kind,
        operator.length() == 1 ? operands : operands.stream().map(ExpressionParser::any).toList());
  }

  private Expression comparison(Expression first) {
    Expression left = arithmetic(COMPARISONS + 1, first);
    if (!LEVELS.get(COMPARISONS).contains(tokens.peek())) {
      return left;
    }
    String operator = tokens.next();
    List<Expression> sides = List.of(left, arithmetic(COMPARISONS + 1, unary()));
    if (LEVELS.get(COMPARISONS).contains(tokens.peek())) {
      throw tokens.error("a chain of comparisons needs parentheses", "");
    }
    return new Expression.Reduction(
        operator.startsWith("=") ? Kind.NOR : Kind.OR,
        operator.length() == 2
            ? new Expression.Bitwise(Kind.XOR, sides)
            : new Expression.Differences(sides));
  }

  private Expression arithmetic(int level, Expression first) {
    if (level == LEVELS.size()) {
      return first;
    }
    Expression result = arithmetic(level + 1, first);
    while (LEVELS.get(level).contains(tokens.peek())) {
      result = compute(result, () -> arithmetic(level + 1, unary()));
    }
    return result;
  }

  /** Applies the operator at hand. */
  private Expression compute(Expression left, Supplier<Expression> right) {
    Location where = tokens.location();
    String operator = tokens.next();
    Expression second = right.get();
    Expression result = Constants.apply(operator, left, second);
    Expression.Constant table = result == null ? Constants.evaluate(left) : null;
    if (table != null && (operator.equals(">>") || (operator.equals(">>>") && !table.signed()))) {
      return new Expression.Lookup(table, second, /* shifts= */ true);
    }
    if (result == null) {
      throw behavioural(operator, where);
    }
    return result;
  }

  private Expression unary() {
    if (Lexer.isName(tokens.peek())) {
      return primary();
    }
    Lexer.skipAttributes(tokens);
    if (tokens.accept("~")) {
      return Expression.not(tokens.nested(this::unary));
    }
    if (tokens.at("-") || tokens.at("+")) {
      return compute(ZERO, () -> tokens.nested(this::unary));
    }
    Kind reduction = REDUCTIONS.get(tokens.peek());
    if (reduction != null) {
      tokens.next();
      return new Expression.Reduction(reduction, tokens.nested(this::unary));
    }
    return tokens.at("(") ? parenthesized() : primary();
  }

  private Expression parenthesized() {
    tokens.expect("(");
    Expression inner = parse();
    tokens.expect(")");
    return inner;
  }

  /** Parses a net, a slice, a constant or a concatenation. */
  Expression primary() {
    if (tokens.accept("{")) {
      return concatenation();
    }
    if (Lexer.isNumber(tokens.peek())) {
      return Constants.number(tokens);
    }
    String name = Lexer.name(tokens);
    if (tokens.at("(")) {
      return call(name);
    }
    if (!parameters.isEmpty() && parameters.containsKey(name)) {
      return parameter(name);
    }
    return tokens.accept("[") ? slice(name, index()) : net(name);
  }

  private Expression call(String function) {
    InputException refusal = behavioural(function, tokens.location());
    Expression argument = function.matches("\\$(signed|unsigned|clog2)") ? parenthesized() : null;
    if (argument != null && !function.equals("$clog2")) {
      return new Expression.Cast(argument, function.equals("$signed"));
    }
    BigInteger value = argument == null ? null : Constants.value(Constants.evaluate(argument));
    if (value == null) {
      throw refusal;
    }
    return Constants.of(
        BigInteger.valueOf(value.subtract(BigInteger.ONE).bitLength()), Integer.SIZE, true);
  }

  private Expression parameter(String name) {
    Expression.Constant value = parameters.get(name);
    if (value == null) {
      throw tokens.error("parameter " + Diagnostic.quote(name) + " is not a whole number", "");
    }
    if (!tokens.accept("[")) {
      return value;
    }
    Location where = tokens.location();
    String word = tokens.peek();
    Expression index = parse();
    if (Constants.evaluate(index) == null && tokens.accept("]")) {
      return new Expression.Lookup(value, index);
    }
    Expression.Slice bits = slice(name, index(index, word, where));
    int width = value.digits().length();
    if (bits.right() < 0 || bits.left() < bits.right() || bits.left() >= width) {
      throw tokens.error("parameter " + Diagnostic.quote(name) + " has no such bits", "");
    }
    return new Expression.Constant(
        value.digits().substring(width - 1 - bits.left(), width - bits.right()));
  }

  private Expression.Slice slice(String name, int first) {
    String separator = tokens.at("]") ? "" : tokens.peek();
    if (!separator.matches("([+-]?:)?")) {
      throw tokens.expected("']'");
    }
    int second = separator.isEmpty() || !tokens.accept(separator) ? first : index();
    tokens.expect("]");
    return switch (separator) {
      case "+:" -> new Expression.Slice(name, first + second - 1, first, true);
      case "-:" -> new Expression.Slice(name, first, first - second + 1, true);
      default -> new Expression.Slice(net(name).name(), first, second);
    };
  }

  private Expression concatenation() {
    Expression first = parse();
    if (tokens.accept("{")) {
      Expression repeated = tokens.nested(this::concatenation);
      BigInteger count = Constants.value(Constants.evaluate(first));
      if (count == null
          || count.signum() < 1
          || count.compareTo(BigInteger.valueOf(MOST_REPEATS)) > 0) {
        throw tokens.error("a replication needs a count from 1 to 2^20", "");
      }
      tokens.expect("}");
      return new Expression.Concatenation(List.of(repeated), count.intValue());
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
    String word = tokens.peek();
    Location where = tokens.location();
    return index(parse(), word, where);
  }

  private int index(Expression parsed, String word, Location where) {
    BigInteger value = Constants.value(Constants.evaluate(parsed));
    if (value == null) {
      throw behavioural(word, where);
    }
    if (value.bitLength() > INDEX_BITS) {
      throw new InputException(
          new Diagnostic(where, "an index must lie within 2^" + INDEX_BITS + " of 0"));
    }
    return value.intValue();
  }
}
