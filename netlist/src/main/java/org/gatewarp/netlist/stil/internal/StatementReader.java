package org.gatewarp.netlist.stil.internal;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;

/** Reads the statements of patterns, procedures and macros, and their data. */
final class StatementReader {
  static final int MOST_REPEATS = 1 << 24;

  /** The most characters of data in a file, once the repeats are written out. */
  private static final long MOST_CHARACTERS = 1L << 30;

  private final StilWords words;
  private final Tokens tokens;
  private long characters;

  StatementReader(StilWords words) {
    this.words = words;
    tokens = words.tokens;
  }

  List<Stil.Statement> body() {
    List<Stil.Statement> body = new ArrayList<>();
    words.block(() -> statement(body));
    return body;
  }

  private void statement(List<Stil.Statement> body) {
    Location where = tokens.location();
    String word = words.name();
    if (tokens.accept(":")) {
      body.add(Stil.Statement.naming(Stil.Kind.LABEL, where, word));
      return;
    }
    switch (word) {
      case "W", "WaveformTable" -> {
        body.add(Stil.Statement.naming(Stil.Kind.TABLE, tokens.location(), words.name()));
        tokens.expect(";");
      }
      case "C", "Condition" -> body.add(withData(Stil.Kind.CONDITION, where, ""));
      case "F", "Fixed" -> body.add(withData(Stil.Kind.FIXED, where, ""));
      case "V", "Vector" -> body.add(withData(Stil.Kind.VECTOR, where, ""));
      case "Call" -> body.add(withData(Stil.Kind.CALL, tokens.location(), words.name()));
      case "Macro" -> body.add(withData(Stil.Kind.MACRO, tokens.location(), words.name()));
      case "Shift" ->
          body.add(new Stil.Statement(Stil.Kind.SHIFT, where, "", 1, List.of(), body()));
      case "Loop" ->
          body.add(
              new Stil.Statement(
                  Stil.Kind.LOOP,
                  where,
                  "",
                  StilWords.number(tokens.next(), MOST_REPEATS, where),
                  List.of(),
                  body()));
      case "Stop" -> {
        tokens.expect(";");
        body.add(Stil.Statement.naming(Stil.Kind.STOP, where, ""));
      }
      // These tell a tester or a reader something, and do nothing to the signals.
      case "IddqTestPoint", "BreakPoint" -> tokens.expect(";");
      case "ScanChain", "ActiveScanChains" -> words.skipStatement();
      default ->
          throw Stil.error(where, Diagnostic.quote(word) + " is not supported as a statement");
    }
  }

  private Stil.Statement withData(Stil.Kind kind, Location where, String name) {
    List<Stil.Assignment> data = new ArrayList<>();
    words.endOrBlock(() -> data.add(assignment()));
    return new Stil.Statement(kind, where, name, 1, data, List.of());
  }

  /** A repeat, as in {@code \\r35 N}, applies to the run of characters that follows it. */
  private Stil.Assignment assignment() {
    Location where = tokens.location();
    int[] signals = words.signals();
    tokens.expect("=");
    StringBuilder all = new StringBuilder();
    boolean joins = false;
    long repeats = 1;
    for (; !tokens.accept(";"); tokens.next()) {
      if (tokens.at("") || !StilWords.isInWord(tokens.peek().charAt(0))) {
        throw tokens.expected("waveform characters or ';'");
      }
      for (String run : tokens.peek().split("(?=\\\\)", -1)) {
        if (run.startsWith("\\r")) {
          repeats =
              Math.min(
                  MOST_CHARACTERS + 1,
                  repeats * StilWords.number(run.substring(2), MOST_REPEATS, tokens.location()));
        } else if (run.equals("\\j") || run.equals("\\w")) {
          joins |= run.equals("\\j");
        } else if (run.chars().anyMatch(c -> c == '\\' || c == '.' || c == '_')) {
          throw words.unsupported("in data");
        } else {
          characters += repeats * run.length();
          if (characters > MOST_CHARACTERS) {
            throw tokens.error(
                "the data are past the limit of " + MOST_CHARACTERS + " characters", "");
          }
          all.append(run.repeat((int) repeats));
          repeats = 1;
        }
      }
    }
    if (signals.length == 0 ? !all.isEmpty() : all.length() % signals.length != 0) {
      throw Stil.error(
          where, "there are " + all.length() + " characters for " + signals.length + " signals");
    }
    return new Stil.Assignment(where, signals, all.toString(), joins);
  }
}
