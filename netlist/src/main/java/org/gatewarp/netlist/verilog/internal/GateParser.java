package org.gatewarp.netlist.verilog.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** Parses Verilog's built-in primitives: gates, switches and pulls. */
final class GateParser {
  static final Set<String> WORDS =
      Set.of(
          ("and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1 nmos pmos cmos rnmos rpmos"
                  + " rcmos tran rtran pullup pulldown")
              .split(" "));

  private final Parsing parsing;
  private final TokenStream tokens;

  GateParser(Parsing parsing) {
    this.parsing = parsing;
    tokens = parsing.tokens();
  }

  /** Reads strengths, as in {@code weak0, pull1)}, after their opening parenthesis. */
  static Drive readStrengths(TokenStream tokens, Drive otherwise) {
    Drive drive = otherwise;
    do {
      if (!Lexer.STRENGTH.matcher(tokens.peek()).matches()) {
        throw tokens.expected("a strength");
      }
      String word = tokens.next().toUpperCase(Locale.ROOT);
      Drive.Strength strength = Drive.Strength.valueOf(word.substring(0, word.length() - 1));
      drive =
          word.endsWith("0") ? new Drive(strength, drive.high()) : new Drive(drive.low(), strength);
    } while (tokens.accept(","));
    tokens.expect(")");
    return drive;
  }

  void parse() {
    String word = tokens.next();
    Drive usual = word.startsWith("pull") || word.startsWith("r") ? Drive.PULL : Drive.STRONG;
    // A parenthesis here opens either the strengths or the terminals.
    boolean opened = tokens.accept("(");
    boolean hasStrengths = opened && Lexer.STRENGTH.matcher(tokens.peek()).matches();
    Drive drive = hasStrengths ? readStrengths(tokens, usual) : usual;
    opened &= !hasStrengths;
    int[] delay = parsing.readDelay();
    do {
      Location where = tokens.location();
      if (!opened && !tokens.at("(")) {
        Lexer.name(tokens);
      }
      Module.Wire array = opened ? Module.Wire.scalar(Module.Direction.NONE) : parsing.readArray();
      if (!opened) {
        tokens.expect("(");
      }
      opened = false;
      List<Expression> pins = readTerminals(word);
      for (int i = array.width() - 1; i >= 0; i--) {
        int place = i;
        add(
            where,
            word,
            drive,
            delay,
            array.bus()
                ? pins.stream().map(pin -> Parsing.share(pin, array, place)).toList()
                : pins);
      }
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  private List<Expression> readTerminals(String word) {
    List<Expression> pins = new ArrayList<>(3);
    do {
      pins.add(parsing.expressions().parse());
    } while (tokens.accept(","));
    int wanted =
        word.endsWith("cmos")
            ? 4
            : word.contains("if") || word.endsWith("mos")
                ? 3
                : word.endsWith("tran")
                    ? 2
                    : word.startsWith("pull") ? 1 : Math.max(2, pins.size());
    if (pins.size() != wanted) {
      throw tokens.error(word + " cannot have " + pins.size() + " terminals", "");
    }
    tokens.expect(")");
    return pins;
  }

  private void add(
      Location where,
      String word,
      Drive drive,
      int @Nullable [] delay,
      List<Expression> terminals) {
    int outputs = word.equals("buf") || word.equals("not") ? terminals.size() - 1 : 1;
    List<Expression> pins = new ArrayList<>(terminals);
    pins.subList(0, outputs).replaceAll(pin -> parsing.through(delay, pin, where));
    Expression output = pins.get(0);
    if (word.startsWith("pull")) {
      parsing.add(
          new Module.Link(
              where,
              output,
              new Expression.Constant(word.equals("pullup") ? "1" : "0"),
              null,
              drive));
    } else if (word.endsWith("tran")) {
      parsing.add(new Module.Alias(where, output, pins.get(1)));
    } else if (word.endsWith("mos")) {
      Expression enable =
          word.endsWith("cmos")
              ? new Expression.Bitwise(Kind.OR, List.of(pins.get(2), Expression.not(pins.get(3))))
              : word.endsWith("pmos") ? Expression.not(pins.get(2)) : pins.get(2);
      parsing.add(new Module.Link(where, output, pins.get(1), enable, drive));
    } else if (word.contains("if")) {
      Expression enable = word.endsWith("0") ? Expression.not(pins.get(2)) : pins.get(2);
      Expression data = word.startsWith("not") ? Expression.not(pins.get(1)) : pins.get(1);
      parsing.add(
          drive.isStrong()
              ? new Module.Generic(where, "$_TBUF_", List.of(enable, data, output))
              : new Module.Link(
                  where, output, new Expression.Bitwise(Kind.BUF, List.of(data)), enable, drive));
    } else {
      Kind kind = Kind.valueOf(word.toUpperCase(Locale.ROOT));

      List<Expression> inputs = pins.subList(outputs, pins.size());
      for (Expression each : pins.subList(0, outputs)) {
        parsing.add(
            drive.isStrong()
                ? new Module.Gate(where, kind, new long[0], each, inputs)
                : new Module.Link(where, each, new Expression.Bitwise(kind, inputs), null, drive));
      }
    }
  }
}
