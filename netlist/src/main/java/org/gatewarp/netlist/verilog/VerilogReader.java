package org.gatewarp.netlist.verilog;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.Tokens;
import org.jspecify.annotations.Nullable;

/** Reads the modules of a structural Verilog file. */
@API(status = API.Status.INTERNAL)
public final class VerilogReader {
  /** What to do with behavioural code. */
  public static final String SYNTHESIZE = Elaborator.SYNTHESIZE;

  private static final Set<String> BEHAVIOURAL =
      Set.of(
          "always_comb function task generate genvar for if case integer real parameter localparam defparam"
              .split(" "));
  private static final Set<String> UNSUPPORTED =
      Set.of(
          "nmos pmos cmos rnmos rpmos rcmos tran rtran tranif0 tranif1 trireg wand wor tri0 tri1 pullup pulldown"
              .split(" "));
  private static final Set<String> NET_TYPES =
      Set.of("wire", "tri", "reg", "logic", "supply0", "supply1");
  private static final Set<String> ALWAYS = Set.of("always", "always_ff", "always_latch");
  private static final Set<String> DIRECTIONS = Set.of("input", "output", "inout");
  private static final Set<String> GATES =
      Set.of("and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1".split(" "));
  private static final int WIDEST = 1 << 20;

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final Omissions omissions;
  private final Module module;

  private VerilogReader(Tokens tokens, Omissions omissions) {
    this.tokens = tokens;
    this.omissions = omissions;
    expressions = new ExpressionParser(tokens);
    Location where = tokens.location();
    module = Module.empty(VerilogTokens.name(tokens), where);
  }

  /**
   * Reads a file.
   *
   * @throws InputException at its first error
   */
  public static List<Module> read(Path file, Consumer<Diagnostic> warnings) {
    List<Module> modules = new ArrayList<>();
    Omissions omissions = new Omissions();
    try (Tokens tokens = new Tokens(file, BenchReader.MAX_BYTES, VerilogTokens::tokenEnd)) {
      tokens.next();
      VerilogTokens.skipDecorations(tokens);
      do {
        if (tokens.at("primitive")) {
          throw tokens.error(
              "user-defined primitives are not supported",
              "give the cells' Liberty file with --liberty instead of their models");
        }
        tokens.expect("module");
        modules.add(new VerilogReader(tokens, omissions).readModule());
        VerilogTokens.skipDecorations(tokens);
      } while (!tokens.at(""));
    }
    omissions.report(warnings);
    return modules;
  }

  static InputException behavioural(Tokens tokens) {
    return tokens.error(
        Diagnostic.quote(tokens.peek())
            + " here is behavioural Verilog, and only netlists are simulated",
        SYNTHESIZE.replace("FILE", tokens.location().file()));
  }

  private Module readModule() {
    if (tokens.at("#")) {
      throw behavioural(tokens);
    }
    if (tokens.accept("(") && !tokens.accept(")")) {
      readHeader();
    }
    tokens.expect(";");
    for (Expression.Constant init = VerilogTokens.skipDecorations(tokens);
        !tokens.accept("endmodule");
        init = VerilogTokens.skipDecorations(tokens)) {
      readItem(init);
    }
    for (String port : module.ports()) {
      if (module.wires().getOrDefault(port, Module.Wire.scalar(Module.Direction.NONE)).direction()
          == Module.Direction.NONE) {
        throw new InputException(
            new Diagnostic(
                module.where(),
                "port " + Diagnostic.quote(port) + " is neither an input nor an output"));
      }
    }
    return module;
  }

  private void readHeader() {
    Module.Wire declared = null;
    do {
      VerilogTokens.skipDecorations(tokens);
      declared = DIRECTIONS.contains(tokens.peek()) ? readWireType() : declared;
      Location where = tokens.location();
      String name = VerilogTokens.name(tokens);
      module.ports().add(name);
      if (declared != null) {
        declare(name, declared, where);
      }
      if (tokens.accept("=")) {
        module
            .items()
            .add(
                new Module.Initial(
                    where, new Expression.Name(name), ExpressionParser.number(tokens)));
      }
    } while (tokens.accept(","));
    tokens.expect(")");
  }

  private void readItem(Expression.@Nullable Constant init) {
    String word = tokens.peek();
    if (DIRECTIONS.contains(word) || NET_TYPES.contains(word)) {
      readDeclaration(init);
    } else if (GATES.contains(word)) {
      readGates();
    } else if (tokens.accept("assign")) {
      skipDelay();
      readList(
          where ->
              module.items().add(new Module.Assign(where, assigned("="), expressions.parse())));
    } else if (ALWAYS.contains(word)) {
      boolean latch = tokens.next().equals("always_latch");
      module.items().add(new AlwaysParser(tokens, expressions, this::skipDelay).parse(latch));
    } else if (tokens.accept("initial")) {
      readOneStatement(
          where -> module.items().add(new Module.Initial(where, assigned("="), constant())));
    } else if (tokens.at("specify")) {
      omissions.add(
          "specify blocks are passed over, as delays come from --sdf",
          tokens.location().toString());
      while (!tokens.accept("endspecify")) {
        tokens.take("'endspecify'");
      }
    } else if (BEHAVIOURAL.contains(word)) {
      throw behavioural(tokens);
    } else if (UNSUPPORTED.contains(word)) {
      throw tokens.error(
          Diagnostic.quote(word) + " needs switches or strengths, which are not simulated", "");
    } else if (word.isEmpty() || word.equals("module")) {
      throw tokens.expected("'endmodule'");
    } else if (!tokens.accept(";")) {
      readInstances();
    }
  }

  /** Reads items with commas between them and a semicolon after. */
  private void readList(Consumer<Location> item) {
    do {
      item.accept(tokens.location());
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  private Expression assigned(String operator) {
    Expression target = expressions.primary();
    tokens.expect(operator);
    return target;
  }

  private Expression.Constant constant() {
    if (!ExpressionParser.isNumber(tokens.peek())) {
      throw behavioural(tokens);
    }
    return ExpressionParser.number(tokens);
  }

  private Module.Wire readWireType() {
    Module.Direction direction =
        DIRECTIONS.contains(tokens.peek())
            ? Module.Direction.valueOf(tokens.next().toUpperCase(Locale.ROOT))
            : Module.Direction.NONE;
    while (NET_TYPES.contains(tokens.peek()) || tokens.at("signed")) {
      tokens.next();
    }
    if (!tokens.accept("[")) {
      return Module.Wire.scalar(direction);
    }
    int left = expressions.index();
    tokens.expect(":");
    Module.Wire bus = new Module.Wire(direction, true, left, expressions.index());
    if (bus.width() > WIDEST) {
      throw tokens.error("this bus is wider than the limit of " + WIDEST + " bits", "");
    }
    tokens.expect("]");
    return bus;
  }

  private void readDeclaration(Expression.@Nullable Constant init) {
    String type = tokens.peek();
    Module.Wire wire = readWireType();
    readList(
        where -> {
          Expression.Name name = new Expression.Name(VerilogTokens.name(tokens));
          declare(name.name(), wire, where);
          if (tokens.at("[")) {
            throw behavioural(tokens);
          }
          if (init != null) {
            module.items().add(new Module.Initial(where, name, init));
          }
          if (type.startsWith("supply")) {
            module
                .items()
                .add(
                    new Module.Assign(
                        where,
                        name,
                        new Expression.Constant(
                            type.substring("supply".length()).repeat(wire.width()))));
          } else if (tokens.accept("=")) {
            boolean continuous = type.equals("wire") || type.equals("tri");
            module
                .items()
                .add(
                    continuous
                        ? new Module.Assign(where, name, expressions.parse())
                        : new Module.Initial(where, name, constant()));
          }
        });
  }

  /** A port is declared once with its direction, and may be again as a wire or a reg. */
  private void declare(String name, Module.Wire wire, Location where) {
    Module.Wire earlier = module.wires().get(name);
    if (earlier != null && (earlier.left() != wire.left() || earlier.right() != wire.right())) {
      throw new InputException(
          new Diagnostic(where, Diagnostic.quote(name) + " is declared with two different ranges"));
    }
    module
        .wires()
        .put(name, earlier == null || wire.direction() != Module.Direction.NONE ? wire : earlier);
  }

  static boolean startsBehaviour(Tokens tokens) {
    return BEHAVIOURAL.contains(tokens.peek()) || tokens.at("#") || tokens.peek().startsWith("$");
  }

  private void readOneStatement(Consumer<Location> statement) {
    boolean block = tokens.accept("begin");
    if (startsBehaviour(tokens)) {
      throw behavioural(tokens);
    }
    statement.accept(tokens.location());
    tokens.expect(";");
    if (block && !tokens.accept("end")) {
      throw behavioural(tokens);
    }
  }

  private void skipDelay() {
    if (tokens.at("#")) {
      omissions.add(
          "delays in the Verilog are passed over, as a gate takes one tick or its time from --sdf",
          tokens.location().toString());
      tokens.next();
      boolean list = tokens.take("a delay").equals("(");
      while (list && !tokens.accept(")")) {
        tokens.take("')'");
      }
    }
  }

  private void readGates() {
    String word = tokens.next();
    skipDelay();
    readList(
        where -> {
          if (!tokens.at("(")) {
            VerilogTokens.name(tokens);
          }
          tokens.expect("(");
          List<Expression> pins = new ArrayList<>();
          do {
            pins.add(expressions.parse());
          } while (tokens.accept(","));
          if (pins.size() < 2 || (word.contains("if") && pins.size() != 3)) {
            throw tokens.error(word + " cannot have " + pins.size() + " terminals", "");
          }
          tokens.expect(")");
          addGate(where, word, pins);
        });
  }

  private void addGate(Location where, String word, List<Expression> pins) {
    if (word.contains("if")) {
      Expression enable = word.endsWith("0") ? Expression.not(pins.get(2)) : pins.get(2);
      Expression data = word.startsWith("not") ? Expression.not(pins.get(1)) : pins.get(1);
      module.items().add(new Module.Generic(where, "$_TBUF_", List.of(enable, data, pins.get(0))));
      return;
    }
    Kind kind = Kind.valueOf(word.toUpperCase(Locale.ROOT));
    int outputs = kind == Kind.BUF || kind == Kind.NOT ? pins.size() - 1 : 1;
    for (Expression output : pins.subList(0, outputs)) {
      module
          .items()
          .add(
              new Module.Gate(
                  where, kind, new long[0], output, pins.subList(outputs, pins.size())));
    }
  }

  private void readInstances() {
    Location where = tokens.location();
    String type = VerilogTokens.name(tokens).intern();
    if (tokens.at("#")) {
      throw behavioural(tokens);
    }
    readList(
        unused -> {
          String name = VerilogTokens.name(tokens);
          if (tokens.at("[")) {
            throw behavioural(tokens);
          }
          List<String> ports = new ArrayList<>(4);
          List<@Nullable Expression> values = new ArrayList<>(4);
          tokens.expect("(");
          if (!tokens.accept(")")) {
            readConnections(ports, values);
          }
          module.items().add(new Module.Instance(where, type, name, ports, values));
        });
  }

  private void readConnections(List<String> ports, List<@Nullable Expression> values) {
    VerilogTokens.skipDecorations(tokens);
    boolean named = tokens.at(".");
    do {
      VerilogTokens.skipDecorations(tokens);
      if (named) {
        tokens.expect(".");
        ports.add(VerilogTokens.name(tokens).intern());
        tokens.expect("(");
      }
      values.add(tokens.at(")") || (!named && tokens.at(",")) ? null : expressions.parse());
      if (named) {
        tokens.expect(")");
      }
    } while (tokens.accept(","));
    tokens.expect(")");
  }
}
