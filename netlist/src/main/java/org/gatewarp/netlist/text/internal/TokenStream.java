package org.gatewarp.netlist.text.internal;

import java.util.function.Supplier;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;

/** The tokens of a text, one at a time, for a parser. The end is the empty token. */
public abstract class TokenStream {
  private static final int DEEPEST = 200;

  private int depth;

  /** Returns the current token. */
  public abstract String peek();

  /** Returns the current token, and moves on. */
  public abstract String next();

  public abstract Location location();

  public boolean at(String wanted) {
    return peek().equals(wanted);
  }

  /** As {@link #next}, where the text must not end. */
  public String take(String what) {
    if (peek().isEmpty()) {
      throw expected(what);
    }
    return next();
  }

  /** Moves on if the current token is this one, and says whether it was. */
  public boolean accept(String wanted) {
    boolean found = at(wanted);
    if (found) {
      next();
    }
    return found;
  }

  public void expect(String wanted) {
    if (!accept(wanted)) {
      throw expected("'" + wanted + "'");
    }
  }

  /** Parses something that may hold its like, to a depth that the stack can take. */
  public <T> T nested(Supplier<T> parser) {
    if (++depth > DEEPEST) {
      throw error("this is nested deeper than the limit of " + DEEPEST, "");
    }
    T result = parser.get();
    depth--;
    return result;
  }

  public InputException expected(String what) {
    return error(
        "expected "
            + what
            + ", not "
            + (peek().isEmpty() ? "the end of the file" : Diagnostic.quote(peek())),
        "");
  }

  public InputException error(String cause, String hint) {
    return new InputException(new Diagnostic(location(), cause, hint));
  }
}
