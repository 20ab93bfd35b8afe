package org.gatewarp.netlist.verilog.internal;

import java.util.Map;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the ports of a module whose body is left to another simulator, and passes over the rest.
 */
final class BlackBoxParser {
  private static final Map<String, String> ROUTINES =
      Map.of("function", "endfunction", "task", "endtask");

  private BlackBoxParser() {}

  static Module parse(
      TokenStream tokens,
      ModuleParser.Surroundings around,
      Map<String, Expression.@Nullable Constant> overrides) {
    Location where = tokens.location();
    Module module = Module.empty(Lexer.name(tokens), where);
    module.details().inLibrary = true;
    module.details().blackBox = true;
    Parsing parsing =
        new Parsing(tokens, new ExpressionParser(tokens, module.name()), module, around);
    DeclarationParser declarations = new DeclarationParser(parsing, overrides);
    declarations.readHeader();
    while (!tokens.accept("endmodule")) {
      String word = tokens.peek();
      if (Lexer.DIRECTIONS.contains(word)) {
        declarations.readNets(null);
      } else if (word.equals("parameter") || word.equals("localparam")) {
        declarations.readParameters();
      } else if (ROUTINES.containsKey(word)) {
        while (!tokens.accept(ROUTINES.get(word))) {
          tokens.take("'" + ROUTINES.get(word) + "'");
        }
      } else {
        tokens.take("'endmodule'");
      }
    }
    declarations.finish();
    module.items().clear();
    return module;
  }
}
