package org.gatewarp.netlist.verilog.internal;

import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Where Verilog's tokens end, and which of them are names. */
public final class Lexer {
  public static final Set<String> DIRECTIONS = Set.of("input", "output", "inout");
  public static final Pattern STRENGTH = Pattern.compile("(supply|strong|pull|weak|highz)[01]");

  private static final List<String> OPERATORS =
      List.of(
          "(*) === !== &&& <<< >>> (* *) <= >= == != && || ~& ~| ~^ ^~ << >> ** => *> +: -:"
              .split(" "));
  private static final String OPERATOR_STARTS = "(=!&<>*|~^+-";
  private static final Pattern NUMBER =
      Pattern.compile(
          "(\\d[\\d_]*+\\s*+)?'[sS]?[bBoOdDhH]\\s*+[\\p{XDigit}xXzZ?_]++|\\d[\\d_.]*+([eE][-+]?\\d+)?");

  private Lexer() {}

  /** Returns the end of a name, a number or a string, and otherwise of one character. */
  public static int wordEnd(String line, int start) {
    char first = line.charAt(start);
    if (first == '`' || startsName(first)) {
      int end = start + 1;
      while (end < line.length()
          && (startsName(line.charAt(end)) || Character.isDigit(line.charAt(end)))) {
        end++;
      }
      return end;
    }
    if (first == '\\') {
      return Tokens.endOfRun(line, start, c -> c > ' ');
    }
    if (first == '"') {
      return Math.min(line.length(), Tokens.endOfString(line, start));
    }
    if (first == '\'' || Character.isDigit(first)) {
      Matcher number = NUMBER.matcher(line).region(start, line.length());
      return number.lookingAt() ? number.end() : start + 1;
    }
    return start + 1;
  }

  /** As {@link #wordEnd}, but an operator is one token however long it is. */
  static int tokenEnd(String line, int start) {
    char first = line.charAt(start);
    if (OPERATOR_STARTS.indexOf(first) < 0 || (first == '(' && !line.startsWith("*", start + 1))) {
      return wordEnd(line, start);
    }
    for (String operator : OPERATORS) {
      if (operator.charAt(0) == first && line.startsWith(operator, start)) {
        return start + operator.length();
      }
    }
    return start + 1;
  }

  /** Adds the tokens of a line that has no part in a comment in C's style. */
  static void split(Location line, List<Replay.Token> tokens) {
    String text = line.text();
    for (int start = 0, end; start < text.length() && !text.startsWith("//", start); start = end) {
      end = start + 1;
      if (text.charAt(start) != ' ' && text.charAt(start) != '\t') {
        end = Math.max(end, Math.min(text.length(), tokenEnd(text, start)));
        tokens.add(new Replay.Token(text.substring(start, end), line.at(start)));
      }
    }
  }

  public static boolean startsName(char c) {
    return Character.isLetter(c) || c == '_' || c == '$';
  }

  static boolean isName(String token) {
    return !token.isEmpty()
        && (startsName(token.charAt(0)) || (token.charAt(0) == '\\' && token.length() > 1));
  }

  static boolean isNumber(String token) {
    return !token.isEmpty() && (token.charAt(0) == '\'' || Character.isDigit(token.charAt(0)));
  }

  /** Returns a name without the backslash that escapes it. */
  public static String unescaped(String token) {
    return token.startsWith("\\") ? token.substring(1) : token;
  }

  static String name(TokenStream tokens) {
    if (!isName(tokens.peek())) {
      throw tokens.expected("a name");
    }
    return unescaped(tokens.next());
  }

  /** Returns by how much a token deepens the brackets. */
  static int nesting(String token) {
    return token.length() == 1 ? nesting(token.charAt(0)) : 0;
  }

  public static int nesting(char symbol) {
    return "([{".indexOf(symbol) >= 0 ? 1 : ")]}".indexOf(symbol) >= 0 ? -1 : 0;
  }

  /** Passes over attributes, and returns the value of one named {@code init}. */
  static Expression.@Nullable Constant skipAttributes(TokenStream tokens) {
    Expression.Constant init = null;
    while (tokens.accept("(*")) {
      while (!tokens.accept("*)")) {
        if (tokens.take("'*)'").equals("init") && tokens.accept("=") && isNumber(tokens.peek())) {
          init = Constants.number(tokens);
        }
      }
    }
    return init;
  }
}
