package org.gatewarp.netlist.stil.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;

/**
 * Reads the blocks of a STIL file. What it does not know, it refuses. Domains share one set of
 * names.
 */
final class StilReader {
  private static final long MOST_BYTES = 1L << 30;
  private static final Map<String, String> EVENTS =
      Map.of(
          "ForceDown",
          "D",
          "ForceUp",
          "U",
          "ForceOff",
          "Z",
          "ForceUnknown",
          "N",
          "ForcePrior",
          "P",
          "CompareLow",
          "L",
          "CompareHigh",
          "H",
          "CompareOff",
          "T",
          "CompareUnknown",
          "X",
          "x",
          "X");

  private final Stil stil = new Stil();
  private final Tokens tokens;
  private final StilWords words;
  private final StatementReader statements;
  private final Set<String> bursts = new HashSet<>();

  private StilReader(Tokens tokens) {
    this.tokens = tokens;
    words = new StilWords(tokens, stil);
    statements = new StatementReader(words);
  }

  static Stil read(Path file) {
    try (Tokens tokens = new Tokens(file, MOST_BYTES, StilWords::tokenEnd)) {
      tokens.next();
      return new StilReader(tokens).file();
    }
  }

  private Stil file() {
    Location start = tokens.location();
    tokens.expect("STIL");
    words.skipStatement();
    while (!tokens.at("")) {
      if (!words.goesOn()) {
        throw tokens.error("a brace before this closes nothing", "");
      }
      if (!tokens.at("")) {
        topBlock();
      }
    }
    if (stil.main.isEmpty()) {
      stil.patterns.keySet().stream()
          .filter(name -> !bursts.contains(name))
          .forEach(name -> stil.main.add(Stil.Statement.naming(Stil.Kind.PATTERN, start, name)));
    }
    if (stil.main.isEmpty() || stil.tables.isEmpty()) {
      throw tokens.error("the file ends without a Pattern or a WaveformTable", "");
    }
    return stil;
  }

  private void topBlock() {
    switch (tokens.peek()) {
      case "Header" -> words.skipStatement();
      case "Signals" -> domain(this::signal);
      case "SignalGroups" -> domain(this::group);
      case "Timing" -> domain(this::table);
      case "ScanStructures" -> domain(this::chain);
      case "Procedures" -> domain(() -> define(stil.procedures, words.name(), statements::body));
      case "MacroDefs" -> domain(() -> define(stil.macros, words.name(), statements::body));
      case "Pattern" -> {
        tokens.next();
        define(stil.patterns, words.name(), statements::body);
      }
      case "PatternBurst" -> {
        tokens.next();
        String name = words.name();
        bursts.add(name);
        define(stil.patterns, name, this::burst);
      }
      case "PatternExec" -> {
        if (!stil.main.isEmpty()) {
          throw words.unsupported("twice");
        }
        domain(this::execution);
      }
      default -> throw words.unsupported("as a block");
    }
  }

  private void domain(Runnable item) {
    tokens.next();
    if (!tokens.at("{")) {
      words.name();
    }
    words.block(item);
  }

  private <T> void define(Map<String, T> known, String name, Supplier<T> reader) {
    if (known.containsKey(name)) {
      throw tokens.error(Diagnostic.quote(name) + " is defined twice", "");
    }
    known.put(name, reader.get());
  }

  private void signal() {
    Location where = tokens.location();
    List<String> names = words.names();
    if (!tokens.peek().matches("In|Out|InOut|Supply|Pseudo")) {
      throw tokens.expected("In, Out, InOut, Supply or Pseudo");
    }
    int first = stil.signals.size();
    if (first + names.size() > StilWords.MOST_SIGNALS) {
      throw Stil.error(where, "this is past the limit of " + StilWords.MOST_SIGNALS + " signals");
    }
    for (String name : names) {
      define(stil.groups, name, () -> new int[] {stil.signals.size()});
      stil.signals.add(new Stil.Signal(name, tokens.peek(), where));
    }
    tokens.next();
    words.endOrBlock(() -> attribute(stil.signals.subList(first, stil.signals.size())));
  }

  private void group() {
    String name = words.name();
    tokens.expect("=");
    int[] members = words.signals();
    define(stil.groups, name, () -> members);
    words.endOrBlock(() -> attribute(Arrays.stream(members).mapToObj(stil.signals::get).toList()));
  }

  private void attribute(List<Stil.Signal> signals) {
    if (tokens.accept("WFCMap")) {
      words.block(
          () -> {
            String from = words.name();
            tokens.expect("-");
            tokens.expect(">");
            String to = words.name();
            if (to.length() != 1) {
              throw tokens.error("a WFCMap must give one character", "");
            }
            tokens.expect(";");
            signals.forEach(signal -> signal.joins.put(from, to.charAt(0)));
          });
    } else if (tokens.peek().matches("ScanIn|ScanOut")) {
      signals.forEach(signal -> signal.scansOut = tokens.at("ScanOut"));
      words.skipStatement();
    } else {
      throw words.unsupported("as an attribute of signals");
    }
  }

  private void table() {
    if (!tokens.accept("WaveformTable")) {
      throw words.unsupported("in Timing");
    }
    String name = words.name();
    define(
        stil.tables,
        name,
        () -> {
          tokens.expect("{");
          if (!words.goesOn() || !tokens.accept("Period")) {
            throw words.unsupported("in place of a Period");
          }
          Stil.Table table = new Stil.Table(name, words.time(), new IntObjectHashMap<>());
          if (table.period() < 2) {
            throw tokens.error("a period must be at least 2ps", "");
          }
          tokens.expect(";");
          while (words.goesOn()) {
            if (!tokens.accept("Waveforms")) {
              throw words.unsupported("in a WaveformTable");
            }
            words.block(
                () -> {
                  int[] signals = words.signals();
                  words.block(() -> waveforms(table, signals));
                });
          }
          return table;
        });
  }

  /** Reads the likes of {@code 01 { '0ns' D/U; }}. */
  private void waveforms(Stil.Table table, int[] signals) {
    if (!tokens.peek().matches("[A-Za-z0-9]{1,62}")) {
      throw tokens.expected("waveform characters");
    }
    String characters = tokens.next();
    List<List<Stil.Event>> all =
        characters.chars().<List<Stil.Event>>mapToObj(unused -> new ArrayList<>()).toList();
    words.block(
        () -> {
          Location where = tokens.location();
          long time = words.time();
          StringBuilder kinds = new StringBuilder();
          do {
            if (!EVENTS.getOrDefault(tokens.peek(), tokens.peek()).matches("[DUZNPLHTX]")) {
              throw words.unsupported("as an event");
            }
            kinds.append(EVENTS.getOrDefault(tokens.peek(), tokens.next()));
          } while (tokens.accept("/"));
          tokens.expect(";");
          if (kinds.length() != 1 && kinds.length() != all.size()) {
            throw Stil.error(
                where, "there are " + kinds.length() + " events for " + all.size() + " characters");
          }
          for (int i = 0; i < all.size(); i++) {
            char kind = kinds.charAt(i % kinds.length());
            if (kind != 'X' && kind != 'P') {
              if (time >= table.period()) {
                throw Stil.error(
                    where, "an event at or after the end of its period is not supported");
              }
              all.get(i).add(new Stil.Event(time, kind));
            }
          }
        });
    for (int signal : signals) {
      IntStream.range(0, all.size())
          .forEach(
              i -> table.waveforms().put(Stil.Table.key(signal, characters.charAt(i)), all.get(i)));
    }
  }

  /** A chain's cells serve only to name a difference, so the rest of it can be passed over. */
  private void chain() {
    if (!tokens.accept("ScanChain")) {
      words.skipStatement();
      return;
    }
    words.name();
    List<String> cells = new ArrayList<>();
    words.block(
        () -> {
          if (tokens.accept("ScanOut")) {
            Arrays.stream(words.signals())
                .forEach(signal -> stil.signals.get(signal).cells = cells);
            tokens.expect(";");
          } else if (tokens.accept("ScanCells")) {
            while (!tokens.accept(";")) {
              if (!tokens.accept("!")) {
                cells.addAll(words.names());
              }
              if (cells.size() > StatementReader.MOST_REPEATS) {
                throw tokens.error(
                    "a chain is past the limit of " + StatementReader.MOST_REPEATS + " cells", "");
              }
            }
          } else {
            words.skipStatement();
          }
        });
  }

  private List<Stil.Statement> burst() {
    List<Stil.Statement> calls = new ArrayList<>();
    words.block(
        () -> {
          if (tokens.accept("PatList")) {
            words.block(
                () -> {
                  calls.add(
                      Stil.Statement.naming(Stil.Kind.PATTERN, tokens.location(), words.name()));
                  words.endOrBlock(this::useOfDomain);
                });
          } else {
            useOfDomain();
          }
        });
    return calls;
  }

  private void execution() {
    if (tokens.accept("PatternBurst")) {
      stil.main.add(Stil.Statement.naming(Stil.Kind.PATTERN, tokens.location(), words.name()));
      tokens.expect(";");
    } else {
      useOfDomain();
    }
  }

  private void useOfDomain() {
    if (!tokens.peek().matches("SignalGroups|MacroDefs|Procedures|ScanStructures|Timing")) {
      throw words.unsupported("here");
    }
    words.skipStatement();
  }
}
