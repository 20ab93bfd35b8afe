package org.gatewarp.netlist.verilog.internal;

import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Parses one module, from its name to its end. */
final class ModuleParser {
  private static final Set<String> BEHAVIOURAL =
      Set.of(
          "always_comb function task generate genvar for if case integer real realtime time event begin"
              .split(" "));
  private static final Set<String> ALWAYS = Set.of("always", "always_ff", "always_latch");

  private final Parsing parsing;
  private final TokenStream tokens;
  private final DeclarationParser declarations;
  private final InstanceParser instances;
  private final GateParser gates;
  private final SpecifyParser specify;

  /** {@code overrides} are as {@link Module.Instance} has them. */
  ModuleParser(
      TokenStream tokens,
      Surroundings around,
      Map<String, Expression.@Nullable Constant> overrides) {
    this.tokens = tokens;
    Location where = tokens.location();
    Module module = Module.empty(Lexer.name(tokens), where);
    module.details().inLibrary = around.library();
    module.details().markedAsCell = around.setting().cell();
    parsing = new Parsing(tokens, new ExpressionParser(tokens, module.name()), module, around);
    declarations = new DeclarationParser(parsing, overrides);
    instances = new InstanceParser(parsing);
    gates = new GateParser(parsing);
    specify = new SpecifyParser(parsing, around);
  }

  /** What a module's meaning depends on, besides its text. */
  record Surroundings(
      Preprocessor.Setting setting,
      boolean library,
      TimingRules timing,
      Predicate<String> primitives,
      Omissions omissions) {}

  static boolean startsBehaviour(TokenStream tokens) {
    return BEHAVIOURAL.contains(tokens.peek()) || tokens.at("#") || tokens.peek().startsWith("$");
  }

  boolean hasParameters() {
    return declarations.hasParameters();
  }

  /** {@code betweenItems} is called before each item. */
  Module parse(Runnable betweenItems) {
    declarations.readHeader();
    for (Expression.Constant init = Lexer.skipAttributes(tokens);
        !tokens.accept("endmodule");
        init = Lexer.skipAttributes(tokens)) {
      betweenItems.run();
      readItem(init);
    }
    declarations.finish();
    instances.finish();
    return parsing.module();
  }

  private void readItem(Expression.@Nullable Constant init) {
    String word = tokens.peek();
    if (DeclarationParser.startsNets(word)) {
      declarations.readNets(init);
    } else if (GateParser.WORDS.contains(word)) {
      gates.parse();
    } else if (tokens.accept("assign")) {
      readAssignments();
    } else if (ALWAYS.contains(word)) {
      parsing.add(new AlwaysParser(parsing).parse());
    } else if (tokens.accept("initial")) {
      readInitial();
    } else if (tokens.at("parameter") || tokens.at("localparam")) {
      declarations.readParameters();
      tokens.expect(";");
    } else if (tokens.accept("defparam")) {
      parsing.readList(where -> instances.readLateParameter());
    } else if (tokens.at("specify") || tokens.at("specparam")) {
      specify.parse();
    } else if (Generate.WORDS.contains(word)) {
      new Generate(parsing, () -> readItem(Lexer.skipAttributes(tokens))).parse();
    } else if (BEHAVIOURAL.contains(word)) {
      throw parsing.expressions().behavioural();
    } else if (word.contains("tranif") && word.matches("r?tranif[01]")) {
      throw tokens.error(
          Diagnostic.quote(word) + " is a switch that conducts both ways, which is not simulated",
          "");
    } else if (word.isEmpty() || word.equals("module")) {
      throw tokens.expected("'endmodule'");
    } else if (!tokens.accept(";")) {
      instances.parse();
    }
  }

  private Expression assigned() {
    Expression target = parsing.expressions().primary();
    tokens.expect("=");
    return target;
  }

  private void readAssignments() {
    Drive drive =
        tokens.accept("(") ? GateParser.readStrengths(tokens, Drive.STRONG) : Drive.STRONG;
    int[] delay = parsing.readDelay();
    parsing.readList(
        where ->
            parsing.add(
                DeclarationParser.assignment(
                    where,
                    parsing.through(delay, assigned(), where),
                    parsing.expressions().parse(),
                    drive)));
  }

  private void readInitial() {
    boolean block = tokens.accept("begin");
    if (block && tokens.accept("end")) {
      return;
    }
    do {
      Location where = tokens.location();
      if (tokens.accept("$sdf_annotate")) {
        parsing.passOver(
            "calls of $sdf_annotate are passed over, as delays come from --sdf", where);
        Replay.arguments(tokens);
      } else if (startsBehaviour(tokens)) {
        throw parsing.expressions().behavioural();
      } else {
        Expression target = parsing.expressions().primary();
        if (!tokens.accept("<=")) {
          tokens.expect("=");
        }
        parsing.add(new Module.Initial(where, target, declarations.readConstant()));
      }
      tokens.expect(";");
    } while (block && !tokens.accept("end"));
  }
}
