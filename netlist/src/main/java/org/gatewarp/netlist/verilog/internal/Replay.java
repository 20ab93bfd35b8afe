package org.gatewarp.netlist.verilog.internal;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;

/** Tokens that have been read, to be read again: a macro's text, or a module that can wait. */
final class Replay extends TokenStream {
  private final List<Token> tokens;
  private final Location end;
  private int next;

  /** A token and its place. */
  record Token(String text, Location where) {
    static Token take(TokenStream from, String expected) {
      Location where = from.location();
      return new Token(from.take(expected), where);
    }
  }

  /** {@code end} is the place for errors once there are no more. */
  Replay(List<Token> tokens, Location end) {
    this.tokens = tokens;
    this.end = end;
  }

  /**
   * Takes the tokens up to a comma, a semicolon or a closing bracket that is not within brackets.
   */
  static List<Token> argument(TokenStream from) {
    List<Token> taken = new ArrayList<>();
    for (int depth = 0;
        depth > 0 || !(from.at(",") || from.at(";") || Lexer.nesting(from.peek()) < 0); ) {
      depth += Lexer.nesting(from.peek());
      taken.add(Token.take(from, "')'"));
    }
    return taken;
  }

  /** Takes arguments with commas between them, in parentheses. */
  static List<List<Token>> arguments(TokenStream from) {
    List<List<Token>> all = new ArrayList<>();
    from.expect("(");
    do {
      all.add(argument(from));
    } while (from.accept(","));
    from.expect(")");
    return all;
  }

  @Override
  public String peek() {
    return next < tokens.size() ? tokens.get(next).text : "";
  }

  @Override
  public String next() {
    return next < tokens.size() ? tokens.get(next++).text : "";
  }

  @Override
  public Location location() {
    return next < tokens.size() ? tokens.get(next).where : end;
  }

  @Override
  public InputException expected(String what) {
    return peek().startsWith("`") ? Macros.undefined(this) : super.expected(what);
  }
}
