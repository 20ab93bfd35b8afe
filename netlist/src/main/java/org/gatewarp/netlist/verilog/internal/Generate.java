package org.gatewarp.netlist.verilog.internal;

import java.math.BigInteger;
import java.util.Set;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.TokenStream;

/**
 * Parses the {@code if} and {@code case} that choose a module's items by its parameters, as FPGA
 * models do.
 */
final class Generate {
  static final Set<String> WORDS = Set.of("generate", "endgenerate", "if", "case");

  private static final Set<String> OPENERS = Set.of("begin", "case", "casex", "casez");
  private static final Set<String> CLOSERS = Set.of("end", "endcase");

  private final Parsing parsing;
  private final TokenStream tokens;
  private final Runnable item;

  /** {@code item} parses one item of the module. */
  Generate(Parsing parsing, Runnable item) {
    this.parsing = parsing;
    this.item = item;
    tokens = parsing.tokens();
  }

  void parse() {
    InputException refusal = parsing.expressions().behavioural();
    String word = tokens.next();
    if (word.endsWith("generate")) {
      return;
    }
    tokens.expect("(");
    BigInteger chosen = constant(refusal);
    tokens.expect(")");
    if (word.equals("if")) {
      branch(chosen.signum() != 0);
      if (tokens.accept("else")) {
        branch(chosen.signum() == 0);
      }
      return;
    }
    for (boolean found = false; !tokens.accept("endcase"); ) {
      boolean fits = tokens.accept("default");
      for (boolean more = !fits; more; more = tokens.accept(",")) {
        fits |= constant(refusal).equals(chosen);
      }
      tokens.accept(":");
      branch(fits && !found);
      found |= fits;
    }
  }

  private BigInteger constant(InputException refusal) {
    BigInteger value = Constants.value(Constants.evaluate(parsing.expressions().parse()));
    if (value == null) {
      throw refusal;
    }
    return value;
  }

  private void branch(boolean taken) {
    tokens.nested(
        () -> {
          if (!taken) {
            skip();
          } else if (tokens.accept("begin")) {
            if (tokens.accept(":")) {
              Lexer.name(tokens);
            }
            while (!tokens.accept("end")) {
              item.run();
            }
          } else {
            item.run();
          }
          return taken;
        });
  }

  /** An {@code else} belongs to the branch as long as that has an {@code if} without one. */
  private void skip() {
    int depth = 0;
    int open = 0;
    while (true) {
      String word = tokens.take("'endmodule'");
      depth += OPENERS.contains(word) ? 1 : CLOSERS.contains(word) ? -1 : Lexer.nesting(word);
      open += depth == 0 && word.equals("if") ? 1 : 0;
      if (depth <= 0
          && (word.equals(";") || CLOSERS.contains(word))
          && !(open-- > 0 && tokens.accept("else"))) {
        return;
      }
    }
  }
}
