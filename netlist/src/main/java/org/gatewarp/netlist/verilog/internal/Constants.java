package org.gatewarp.netlist.verilog.internal;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Verilog's numbers, and the arithmetic that parameters and ranges need. */
final class Constants {
  private static final int WIDEST = 1 << 16;
  private static final int UNSIZED = 32;
  private static final Pattern NUMBER =
      Pattern.compile("(?:(\\d{1,6})?'(s?)([bodh]))?([0-9a-fxz]{1," + WIDEST + "})");

  private Constants() {}

  static Expression.Constant number(TokenStream tokens) {
    Location where = tokens.location();
    String token = tokens.next();
    // A macro may give the size alone.
    if (tokens.peek().startsWith("'") && !token.contains("'")) {
      token += tokens.next();
    }
    Matcher parts =
        NUMBER.matcher(
            token
                .toLowerCase(Locale.ROOT)
                .replace(" ", "")
                .replace("\t", "")
                .replace("_", "")
                .replace('?', 'z'));
    String digits =
        parts.matches()
            ? binaryDigits(parts.group(4), Objects.requireNonNullElse(parts.group(3), "d"))
            : null;
    boolean sized = digits != null && parts.group(1) != null;
    boolean signed = digits != null && !"".equals(parts.group(2));
    int width =
        digits == null
            ? 0
            : sized ? Integer.parseInt(parts.group(1)) : unsizedWidth(digits, signed);
    if (digits == null || width < 1 || width > WIDEST) {
      throw new InputException(
          new Diagnostic(
              where,
              "expected a number of 1 to " + WIDEST + " bits, not " + Diagnostic.quote(token)));
    }
    String filled = digits.substring(0, 1).replace('1', '0').repeat(width) + digits;
    return new Expression.Constant(filled.substring(filled.length() - width), signed, sized);
  }

  private static int unsizedWidth(String digits, boolean signed) {
    int needed = digits.replaceFirst("^0+", "").length();
    return needed <= UNSIZED ? UNSIZED : needed + (signed ? 1 : 0);
  }

  private static @Nullable String binaryDigits(String digits, String base) {
    if (base.equals("d")) {
      if (digits.equals("x") || digits.equals("z")) {
        return digits;
      }
      return digits.chars().allMatch(Character::isDigit)
          ? new BigInteger(digits).toString(2)
          : null;
    }
    int bits = base.equals("b") ? 1 : base.equals("o") ? 3 : 4;
    StringBuilder binary = new StringBuilder();
    for (int i = 0; i < digits.length(); i++) {
      int value = Character.digit(digits.charAt(i), 1 << bits);
      if (value < 0 && digits.charAt(i) < 'x') {
        return null;
      }
      binary.append(
          value < 0
              ? digits.substring(i, i + 1).repeat(bits)
              : Integer.toBinaryString(1 << bits | value).substring(1));
    }
    return binary.toString();
  }

  /** Returns a number in so many bits, or in more if it needs them. */
  static Expression.Constant of(BigInteger value, int leastWidth, boolean signed) {
    boolean hasSign = signed || value.signum() < 0;
    int width = Math.max(leastWidth, value.bitLength() + (hasSign ? 1 : 0));
    BigInteger top = BigInteger.ONE.shiftLeft(width);
    return new Expression.Constant(value.mod(top).or(top).toString(2).substring(1), hasSign, true);
  }

  private static Expression.Constant of(boolean value) {
    return new Expression.Constant(value ? "1" : "0");
  }

  /** Returns a constant's value, or null if it has an x or a z. */
  static @Nullable BigInteger value(Expression.@Nullable Constant constant) {
    if (constant == null || constant.digits().contains("x") || constant.digits().contains("z")) {
      return null;
    }
    BigInteger plain = new BigInteger(constant.digits(), 2);
    boolean negative = constant.signed() && constant.digits().charAt(0) == '1';
    return negative ? plain.subtract(BigInteger.ONE.shiftLeft(constant.digits().length())) : plain;
  }

  /** Returns a constant cut or extended to a width. */
  static Expression.Constant resized(Expression.Constant constant, int width, boolean signed) {
    String filled =
        String.valueOf(constant.fill(constant.signed())).repeat(width) + constant.digits();
    return new Expression.Constant(filled.substring(filled.length() - width), signed, true);
  }

  /** Returns the value of an expression, or null if it reads a net, or computes with an x. */
  static Expression.@Nullable Constant evaluate(Expression expression) {
    if (expression instanceof Expression.Choice choice) {
      BigInteger condition = value(evaluate(choice.condition()));
      return condition == null
          ? null
          : evaluate(condition.signum() == 0 ? choice.whenZero() : choice.whenOne());
    }
    if (expression instanceof Expression.Cast cast) {
      Expression.Constant operand = evaluate(cast.operand());
      return operand == null
          ? null
          : new Expression.Constant(operand.digits(), cast.signed(), true);
    }
    if (expression instanceof Expression.Concatenation all) {
      List<Expression.Constant> parts = evaluateAll(all.parts());
      String digits = parts.stream().map(Expression.Constant::digits).collect(Collectors.joining());
      return parts.isEmpty() || (long) digits.length() * all.times() > WIDEST
          ? null
          : new Expression.Constant(digits.repeat(all.times()));
    }
    if (expression instanceof Expression.Reduction reduction) {
      Expression.Constant operand = evaluate(reduction.operand());
      return operand == null
          ? null
          : new Expression.Constant(gate(reduction.kind(), operand.digits().chars()));
    }
    if (expression instanceof Expression.Bitwise bitwise) {
      return bitwise(bitwise.kind(), evaluateAll(bitwise.operands()));
    }
    return expression instanceof Expression.Constant constant ? constant : null;
  }

  /** Returns all the values, or none. */
  private static List<Expression.Constant> evaluateAll(List<Expression> expressions) {
    List<Expression.Constant> values =
        expressions.stream().map(Constants::evaluate).filter(Objects::nonNull).toList();
    return values.size() == expressions.size() ? values : List.of();
  }

  private static Expression.@Nullable Constant bitwise(
      Kind kind, List<Expression.Constant> operands) {
    int width = operands.stream().mapToInt(operand -> operand.digits().length()).max().orElse(0);
    List<String> rows =
        operands.stream().map(operand -> resized(operand, width, false).digits()).toList();
    String digits =
        IntStream.range(0, width)
            .mapToObj(bit -> gate(kind, rows.stream().mapToInt(row -> row.charAt(bit))))
            .collect(Collectors.joining());
    return width == 0
        ? null
        : new Expression.Constant(
            digits, operands.stream().allMatch(Expression.Constant::signed), true);
  }

  private static String gate(Kind kind, IntStream digits) {
    int[] counts = new int[3];
    digits.forEach(digit -> counts[Logic.parse(digit)]++);
    return String.valueOf((char) Logic.symbol(kind.output(counts[0], counts[1], counts[2])));
  }

  /** Applies an operator that is no gate, or returns null if the result is not a constant. */
  static Expression.@Nullable Constant apply(String operator, Expression left, Expression right) {
    Expression.Constant first = evaluate(left);
    Expression.Constant second = evaluate(right);
    BigInteger a = value(first);
    BigInteger b = value(second);
    if (first == null || second == null || a == null || b == null) {
      return null;
    }
    int order = a.compareTo(b);
    if (operator.matches("[<>]=?")) {
      return of(order == 0 ? operator.endsWith("=") : order < 0 == operator.startsWith("<"));
    }
    boolean isShift = operator.length() > 1;
    if (isShift
        ? b.signum() < 0 || b.bitLength() > 12 || a.bitLength() > 1 << 12
        : b.signum() == 0 && "/%".contains(operator)) {
      return null;
    }
    BigInteger result =
        switch (operator) {
          case "+" -> a.add(b);
          case "-" -> a.subtract(b);
          case "*" -> a.multiply(b);
          case "/" -> a.divide(b);
          case "%" -> a.remainder(b);
          case "**" -> a.bitLength() * b.intValue() > WIDEST ? null : a.pow(b.intValue());
          case "<<", "<<<" -> a.shiftLeft(b.intValue());
          case ">>" -> new BigInteger(first.digits(), 2).shiftRight(b.intValue());
          default -> a.shiftRight(b.intValue());
        };
    int width = Math.max(first.digits().length(), isShift ? 0 : second.digits().length());
    return result == null || result.bitLength() > WIDEST
        ? null
        : of(result, width, first.signed() && (isShift || second.signed()));
  }
}
