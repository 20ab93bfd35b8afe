package org.gatewarp.netlist.verilog;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.Tokens;
import org.jspecify.annotations.Nullable;

/** Verilog's tokens, less attributes and the directives that do not change what a netlist does. */
final class VerilogTokens {
  private static final List<String> OPERATORS =
      List.of(
          "(*)", "===", "!==", "(*", "*)", "<=", "==", "!=", "&&", "||", "~&", "~|", "~^", "^~");
  private static final Pattern HARMLESS =
      Pattern.compile("`(timescale|celldefine|endcelldefine|default_nettype|resetall)");
  private static final Pattern BASED =
      Pattern.compile("(\\d[\\d_]*\\s*)?'[sS]?[bBoOdDhH]\\s*[\\p{XDigit}xXzZ?_]+");

  private VerilogTokens() {}

  static int tokenEnd(String line, int start) {
    char first = line.charAt(start);
    if (first == '\\') {
      return Tokens.endOfRun(line, start, c -> c > ' ');
    }
    if (first == '"') {
      return Tokens.endOfString(line, start);
    }
    if (first == '\'' || Character.isDigit(first)) {
      Matcher based = BASED.matcher(line).region(start, line.length());
      return based.lookingAt()
          ? based.end()
          : Tokens.endOfRun(line, start, c -> Character.isDigit(c) || c == '_' || c == '.');
    }
    if (first == '`' || startsName(first)) {
      return Tokens.endOfRun(
          line, start + 1, c -> Character.isLetterOrDigit(c) || c == '_' || c == '$');
    }
    for (String operator : OPERATORS) {
      if (operator.charAt(0) == first && line.startsWith(operator, start)) {
        return start + operator.length();
      }
    }
    return start + 1;
  }

  private static boolean startsName(char c) {
    return Character.isLetter(c) || c == '_' || c == '$';
  }

  static boolean isName(String token) {
    return !token.isEmpty()
        && (startsName(token.charAt(0)) || (token.charAt(0) == '\\' && token.length() > 1));
  }

  static String name(Tokens tokens) {
    if (!isName(tokens.peek())) {
      throw tokens.expected("a name");
    }
    String token = tokens.next();
    return token.charAt(0) == '\\' ? token.substring(1) : token;
  }

  /** Passes over attributes and directives, and returns the value of an {@code init} attribute. */
  static Expression.@Nullable Constant skipDecorations(Tokens tokens) {
    Expression.Constant init = null;
    while (tokens.at("(*") || tokens.peek().startsWith("`")) {
      if (tokens.accept("(*")) {
        while (!tokens.accept("*)")) {
          if (tokens.take("'*)'").equals("init")
              && tokens.accept("=")
              && ExpressionParser.isNumber(tokens.peek())) {
            init = ExpressionParser.number(tokens);
          }
        }
      } else if (HARMLESS.matcher(tokens.peek()).matches()) {
        tokens.skipLine();
      } else {
        throw tokens.error(
            "the directive " + Diagnostic.quote(tokens.peek()) + " is not supported",
            "preprocess the file first, as with iverilog -E");
      }
    }
    return init;
  }
}
