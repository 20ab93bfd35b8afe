package org.gatewarp.netlist.verilog.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Parses a module's header, and the declarations of its ports, nets and parameters. */
final class DeclarationParser {

  private static final Set<String> NET_TYPES =
      Set.of(
          "wire tri uwire reg logic supply0 supply1 tri0 tri1 wand triand wor trior trireg"
              .split(" "));
  private static final Set<String> QUALIFIERS =
      Set.of("signed", "unsigned", "vectored", "scalared");

  private final Parsing parsing;
  private final TokenStream tokens;
  private final Module module;

  /** The values that the instance gives, by name or by number, that no parameter has yet taken. */
  private final Map<String, Expression.@Nullable Constant> overrides;

  private int parameters;

  /** What comes before the names of a declaration. */
  private record Type(Module.Wire wire, String net, Drive drive) {}

  DeclarationParser(Parsing parsing, Map<String, Expression.@Nullable Constant> overrides) {
    this.parsing = parsing;
    this.overrides = new LinkedHashMap<>(overrides);
    tokens = parsing.tokens();
    module = parsing.module();
  }

  static boolean startsNets(String word) {
    return Lexer.DIRECTIONS.contains(word) || NET_TYPES.contains(word);
  }

  boolean hasParameters() {
    return parameters > 0;
  }

  void readHeader() {
    if (tokens.accept("#")) {
      tokens.expect("(");
      while (!tokens.accept(")")) {
        readParameters();
      }
    }
    if (tokens.accept("(") && !tokens.accept(")")) {
      Type declared = null;
      do {
        Lexer.skipAttributes(tokens);
        declared = Lexer.DIRECTIONS.contains(tokens.peek()) ? readType() : declared;
        if (declared == null) {
          readPortReference();
        } else {
          module.ports().add(readName(declared, null));
        }
      } while (tokens.accept(","));
      tokens.expect(")");
    }
    tokens.expect(";");
  }

  /** A port may have one name outside, or none, and stand for any wiring inside. */
  private void readPortReference() {
    String name = "$port" + module.ports().size();
    Expression inside;
    if (tokens.accept(".")) {
      name = Lexer.name(tokens);
      tokens.expect("(");
      inside = tokens.at(")") ? null : parsing.expressions().primary();
      tokens.expect(")");
    } else {
      inside = tokens.at(",") || tokens.at(")") ? null : parsing.expressions().primary();
      name = inside instanceof Expression.Name net ? net.name() : name;
    }
    module.ports().add(name);
    if (!(inside instanceof Expression.Name net && net.name().equals(name))) {
      module
          .details()
          .portExpressions
          .put(name, inside == null ? new Expression.Concatenation(List.of(), 1) : inside);
    }
  }

  private Type readType() {
    Module.Direction direction =
        Lexer.DIRECTIONS.contains(tokens.peek())
            ? Module.Direction.valueOf(tokens.next().toUpperCase(Locale.ROOT))
            : Module.Direction.NONE;
    String net = "wire";
    while (NET_TYPES.contains(tokens.peek())) {
      net = tokens.next();
    }
    Drive drive = Drive.STRONG;
    if (tokens.accept("(")) {
      if (net.equals("trireg")) {
        Lexer.name(tokens);
        tokens.expect(")");
      } else {
        drive = GateParser.readStrengths(tokens, drive);
      }
    }
    boolean signed = false;
    while (QUALIFIERS.contains(tokens.peek())) {
      signed |= tokens.next().equals("signed");
    }
    Module.Wire range = parsing.readRange();
    parsing.skipDelay();
    return new Type(range.as(direction, signed), net, drive);
  }

  /** {@code init} is the value of an attribute before the declaration. */
  void readNets(Expression.@Nullable Constant init) {
    Type type = readType();
    if (module.details().isModel() && Lexer.isNumber(tokens.peek())) {
      // One of sky130's models has "wire 1;", which declares nothing.
      parsing.passOver("declarations of a number are passed over", tokens.location());
      tokens.next();
      tokens.expect(";");
      return;
    }
    parsing.readList(where -> readName(type, init));
  }

  private String readName(Type type, Expression.@Nullable Constant init) {
    Location where = tokens.location();
    Expression.Name name = parsing.expressions().net(Lexer.name(tokens));
    declare(name.name(), type.wire, where);
    if (tokens.at("[")) {
      throw parsing.expressions().behavioural();
    }
    if (init != null) {
      parsing.add(new Module.Initial(where, name, init));
    }
    if (!type.net.equals("wire")) {
      addNetType(where, name, type);
    }
    if (type.wire.direction() == Module.Direction.INPUT && tokens.accept("=")) {
      module.details().defaults.put(name.name(), readConstant());
    } else if (tokens.accept("=")) {
      boolean variable = type.net.equals("reg") || type.net.equals("logic");
      parsing.add(
          variable
              ? new Module.Initial(where, name, readConstant())
              : assignment(where, name, parsing.expressions().parse(), type.drive));
    }
    return name.name();
  }

  static Module.Item assignment(Location where, Expression target, Expression value, Drive drive) {
    return drive.isStrong()
        ? new Module.Assign(where, target, value)
        : new Module.Link(where, target, value, null, drive);
  }

  Expression.Constant readConstant() {
    InputException refusal = parsing.expressions().behavioural();
    Expression.Constant value = Constants.evaluate(parsing.expressions().parse());
    if (value == null) {
      throw refusal;
    }
    return value;
  }

  private void addNetType(Location where, Expression.Name name, Type type) {
    Expression level =
        new Expression.Constant(
            type.net.substring(type.net.length() - 1).repeat(type.wire.width()));
    switch (type.net) {
      case "supply0", "supply1" ->
          parsing.add(new Module.Link(where, name, level, null, Drive.SUPPLY));
      case "tri0", "tri1" -> parsing.add(new Module.Link(where, name, level, null, Drive.PULL));
      case "wand", "triand" -> parsing.add(new Module.Typed(where, name, NetType.AND));
      case "wor", "trior" -> parsing.add(new Module.Typed(where, name, NetType.OR));
      case "trireg" -> parsing.add(new Module.Typed(where, name, NetType.KEPT));
      case "reg" -> parsing.add(new Module.Typed(where, name, NetType.VARIABLE));
      default -> {}
    }
  }

  /** A port is declared once with its direction, and may be again as a wire or a reg. */
  private void declare(String name, Module.Wire wire, Location where) {
    Module.Wire earlier = module.wires().putIfAbsent(name, wire);
    if (earlier == null) {
      return;
    }
    if (earlier.left() != wire.left() || earlier.right() != wire.right()) {
      throw new InputException(
          new Diagnostic(where, Diagnostic.quote(name) + " is declared with two different ranges"));
    }
    Module.Wire port = wire.direction() != Module.Direction.NONE ? wire : earlier;
    module.wires().put(name, port.as(port.direction(), wire.signed() || earlier.signed()));
  }

  /**
   * Reads a declaration of parameters, up to a semicolon, a parenthesis or the next of its kind.
   */
  void readParameters() {
    boolean local = tokens.accept("localparam");
    tokens.accept("parameter");
    boolean integer = tokens.accept("integer");
    boolean signed = tokens.accept("signed") || integer;
    if (tokens.peek().matches("real|realtime|time")) {
      tokens.next();
    }
    Module.Wire range = parsing.readRange();
    do {
      String name = Lexer.name(tokens);
      Expression.Constant value = tokens.accept("=") ? parsing.expressions().wholeNumber() : null;
      for (String key : local ? List.<String>of() : List.of(Integer.toString(parameters++), name)) {
        value = overrides.containsKey(key) ? overrides.remove(key) : value;
      }
      if (value != null && (range.bus() || signed)) {
        value =
            Constants.resized(
                value,
                range.bus() ? range.width() : integer ? Integer.SIZE : value.digits().length(),
                signed);
      }
      parsing.expressions().define(name, value);
    } while (tokens.accept(",") && !tokens.at("parameter") && !tokens.at("localparam"));
  }

  /** Checks, at the end of the module, that all is declared. */
  void finish() {
    for (String port : module.ports()) {
      if (module.direction(port) == Module.Direction.NONE) {
        throw new InputException(
            new Diagnostic(
                module.where(),
                "port " + Diagnostic.quote(port) + " is neither an input nor an output"));
      }
    }
    if (!overrides.isEmpty()) {
      String key = overrides.keySet().iterator().next();
      throw new InputException(
          "module "
              + module.name()
              + " has "
              + (Lexer.isNumber(key)
                  ? "only " + parameters + " parameters"
                  : "no parameter " + Diagnostic.quote(key)));
    }
  }
}
