package org.gatewarp.netlist.verilog.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Parses instances of modules, cells and user-defined primitives, with their parameters. */
final class InstanceParser {
  private final Parsing parsing;
  private final TokenStream tokens;

  /** Most instances of a type name the same ports in the same order, and so can share the list. */
  private final Map<List<String>, List<String>> portLists = new HashMap<>();

  private final Map<String, String> types = new HashMap<>();

  /** The last statement's parameters that are no whole numbers. */
  private final Map<String, String> texts = new HashMap<>();

  /** What {@code defparam} says, by instance. */
  private final Map<String, Map<String, Expression.@Nullable Constant>> late =
      new LinkedHashMap<>();

  InstanceParser(Parsing parsing) {
    this.parsing = parsing;
    tokens = parsing.tokens();
  }

  void parse() {
    Location where = tokens.location();
    String type = types.computeIfAbsent(Lexer.name(tokens), name -> name);
    texts.clear();
    int[] delay = parsing.around().primitives().test(type) ? parsing.readDelay() : null;
    Map<String, Expression.@Nullable Constant> parameters =
        tokens.accept("#") ? readParameters() : Map.of();
    do {
      String name =
          tokens.at("(") ? "$" + type + parsing.module().items().size() : Lexer.name(tokens);
      Module.Wire array = parsing.readArray();
      List<String> ports = new ArrayList<>();
      List<@Nullable Expression> values = new ArrayList<>();
      tokens.expect("(");
      if (!tokens.accept(")")) {
        readConnections(ports, values);
      }
      List<String> shared = portLists.computeIfAbsent(ports, same -> same);
      for (int place = array.width() - 1; place >= 0; place--) {
        @Nullable Expression[] own = values.toArray(new Expression[0]);
        for (int i = 0; i < own.length; i++) {
          Expression whole = own[i];
          own[i] = whole == null ? null : Parsing.share(whole, array, place);
        }
        if (own.length > 0 && own[0] != null) {
          own[0] = parsing.through(delay, own[0], where);
        }
        String instance = array.bitName(name, place);
        texts.forEach(
            (key, text) ->
                parsing.module().details().parameterTexts.put(List.of(instance, key), text));
        parsing.add(
            new Module.Instance(where, type, instance, shared, Arrays.asList(own), parameters));
      }
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  /**
   * Those that go by position are named by their numbers. They may be the delays of a primitive
   * that is yet to be read.
   */
  private Map<String, Expression.@Nullable Constant> readParameters() {
    Map<String, Expression.@Nullable Constant> parameters = new LinkedHashMap<>();
    if (!tokens.accept("(")) {
      tokens.take("a delay");
      parameters.put("0", null);
      return parameters;
    }
    while (!tokens.accept(")")) {
      if (!parameters.isEmpty()) {
        tokens.expect(",");
      }
      if (tokens.accept(".")) {
        String name = Lexer.name(tokens);
        tokens.expect("(");
        parameters.put(name, readValue(name));
        tokens.expect(")");
      } else {
        String key = Integer.toString(parameters.size());
        parameters.put(key, readValue(key));
      }
    }
    return parameters;
  }

  private Expression.@Nullable Constant readValue(String key) {
    List<Replay.Token> argument = Replay.argument(tokens);
    Expression.Constant value = parsing.expressions().wholeNumber(argument);
    if (value == null) {
      texts.put(key, argument.stream().map(Replay.Token::text).collect(Collectors.joining()));
    }
    return value;
  }

  private void readConnections(List<String> ports, List<@Nullable Expression> values) {
    Lexer.skipAttributes(tokens);
    boolean named = tokens.at(".");
    do {
      Lexer.skipAttributes(tokens);
      if (named) {
        tokens.expect(".");
        ports.add(Lexer.name(tokens));
        tokens.expect("(");
      }
      values.add(
          tokens.at(")") || (!named && tokens.at(",")) ? null : parsing.expressions().parse());
      if (named) {
        tokens.expect(")");
      }
    } while (tokens.accept(","));
    tokens.expect(")");
  }

  /** Parses one assignment of a {@code defparam}. */
  void readLateParameter() {
    String instance = Lexer.name(tokens);
    tokens.expect(".");
    String name = Lexer.name(tokens);
    if (!tokens.accept("=")) {
      throw tokens.error(
          "a defparam can only set a parameter of an instance in its own module", "");
    }
    late.computeIfAbsent(instance, unused -> new LinkedHashMap<>())
        .put(name, parsing.expressions().wholeNumber());
  }

  /** Gives the instances what {@code defparam} said, at the end of the module. */
  void finish() {
    if (!late.isEmpty()) {
      parsing
          .module()
          .items()
          .replaceAll(item -> item instanceof Module.Instance instance ? withLate(instance) : item);
    }
    if (!late.isEmpty()) {
      throw new InputException(
          new Diagnostic(
              parsing.module().where(),
              "a defparam names "
                  + Diagnostic.quote(late.keySet().iterator().next())
                  + ", which is no instance in this module"));
    }
  }

  private Module.Instance withLate(Module.Instance instance) {
    Map<String, Expression.@Nullable Constant> more = late.remove(instance.name());
    if (more == null) {
      return instance;
    }
    Map<String, Expression.@Nullable Constant> all = new LinkedHashMap<>(instance.parameters());
    all.putAll(more);
    return new Module.Instance(
        instance.where(),
        instance.type(),
        instance.name(),
        instance.ports(),
        instance.values(),
        all);
  }
}
