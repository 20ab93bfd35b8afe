package org.gatewarp.netlist.verilog.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** The macros that are defined. They last from one file to the next. */
final class Macros {
  private final Map<String, Macro> macros = new HashMap<>();

  /** {@code parameters} is null if it takes no arguments. */
  private record Macro(@Nullable List<String> parameters, List<String> text) {}

  static InputException undefined(TokenStream tokens) {
    return tokens.error(
        "the macro or directive " + Diagnostic.quote(tokens.peek()) + " is not defined",
        "define it with -D " + tokens.peek().substring(1) + "=VALUE");
  }

  boolean has(String name) {
    return macros.containsKey(name);
  }

  void remove(String name) {
    macros.remove(name);
  }

  /** Defines one as the command line does. */
  void define(String name, String value) {

    List<String> text = new ArrayList<>();
    for (String rest = value.strip(); !rest.isEmpty(); ) {
      int end = Math.min(rest.length(), Lexer.tokenEnd(rest, 0));
      text.add(rest.substring(0, end));
      rest = rest.substring(end).strip();
    }
    macros.put(name, new Macro(null, text));
  }

  /** Reads what follows the directive: all up to the end of a line without a backslash. */
  void define(TokenStream source) {
    Location start = source.location();
    String name = Lexer.name(source);
    List<String> parameters = null;
    if (source.at("(") && source.location().equals(start.at(start.column() - 1 + name.length()))) {
      parameters = new ArrayList<>();
      do {
        source.next();
        parameters.add(source.at(")") ? "" : Lexer.name(source));
      } while (source.at(","));
      source.expect(")");
    }
    List<String> text = new ArrayList<>();
    for (long line = start.line(); !source.at("") && source.location().line() == line; ) {
      if (source.accept("\\")) {
        line++;
      } else {
        text.add(source.next());
      }
    }
    macros.put(name, new Macro(parameters, text));
  }

  /** Reads a macro's arguments, and returns its text, all of it placed where it is used. */
  List<Replay.Token> expand(String name, Location use, TokenStream source) {
    Macro macro = requireNonNull(macros.get(name));
    List<String> parameters = Objects.requireNonNullElse(macro.parameters, List.of());
    List<List<Replay.Token>> arguments =
        macro.parameters == null ? List.of() : Replay.arguments(source);
    if (arguments.size() != parameters.size()) {
      throw new InputException(
          new Diagnostic(
              use,
              "macro "
                  + name
                  + " takes "
                  + parameters.size()
                  + " arguments, not "
                  + arguments.size()));
    }
    List<Replay.Token> tokens = new ArrayList<>();
    for (String word : macro.text) {
      int index = parameters.indexOf(word);
      tokens.addAll(index < 0 ? List.of(new Replay.Token(word, use)) : arguments.get(index));
      if (tokens.size() > Preprocessor.MOST_EXPANDED) {
        break;
      }
    }
    return tokens;
  }
}
