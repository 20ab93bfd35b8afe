package org.gatewarp.netlist.stil.internal;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.Tokens;

/** The small parts of STIL's syntax: names, numbers, times, lists of signals, and blocks. */
final class StilWords {
  /** The most signals of a file, and of one group. */
  static final int MOST_SIGNALS = 1 << 20;

  private static final Pattern TIME =
      Pattern.compile("(\\d{1,12}(?:\\.\\d{0,12})?(?:[eE]-?\\d{1,2})?)(fs|ps|ns|us|ms|s|)");
  private static final long LONGEST_TICKS = 10_000_000_000L;

  final Tokens tokens;
  private final Stil stil;

  StilWords(Tokens tokens, Stil stil) {
    this.tokens = tokens;
    this.stil = stil;
  }

  static int tokenEnd(String line, int start) {
    return line.charAt(start) == '"'
        ? (line.indexOf('"', start + 1) < 0 ? line.length() : line.indexOf('"', start + 1) + 1)
        : line.startsWith("{*", start)
            ? start + 2
            : Tokens.endOfRun(line, start, StilWords::isInWord);
  }

  static boolean isInWord(int c) {
    return (c < 128 && Character.isLetterOrDigit(c)) || "_#%.\\".indexOf(c) >= 0;
  }

  InputException unsupported(String what) {
    return tokens.peek().isEmpty()
        ? tokens.expected("'}'")
        : tokens.error(Diagnostic.quote(tokens.peek()) + " is not supported " + what, "");
  }

  /**
   * Passes over annotations, and says whether a block goes on. If it does not, it takes the brace.
   */
  boolean goesOn() {
    while (tokens.accept("Ann")) {
      if (!tokens.at("{*")) {
        throw tokens.expected("'{*'");
      }
      tokens.skipPast("*}");
    }
    return !tokens.accept("}");
  }

  /** Reads each item between braces. */
  void block(Runnable item) {
    tokens.expect("{");
    tokens.nested(
        () -> {
          while (goesOn()) {
            item.run();
          }
          return this;
        });
  }

  /** Reads a semicolon, or else a block. */
  void endOrBlock(Runnable item) {
    if (!tokens.accept(";")) {
      block(item);
    }
  }

  /** Passes over a statement that has no bearing on a simulation. */
  void skipStatement() {
    while (!tokens.at(";") && !tokens.at("{")) {
      if (tokens.at("}")) {
        throw tokens.expected("';'");
      }
      tokens.take("';'");
    }
    endOrBlock(this::skipStatement);
  }

  String name() {
    String word = tokens.peek();
    boolean isQuoted = word.length() > 1 && word.startsWith("\"") && word.endsWith("\"");
    if (!isQuoted && (word.isEmpty() || !isInWord(word.charAt(0)))) {
      throw tokens.expected("a name");
    }
    tokens.next();
    return isQuoted ? word.substring(1, word.length() - 1) : word;
  }

  static long number(String text, long most, Location where) {
    if (!text.matches("\\d{1,18}") || Long.parseLong(text) > most) {
      throw Stil.error(
          where,
          "expected a whole number up to the limit of " + most + ", not " + Diagnostic.quote(text));
    }
    return Long.parseLong(text);
  }

  /** Reads a name, which may end in an index or in a range such as {@code [7..0]}. */
  List<String> names() {
    String name = name();
    if (!tokens.accept("[")) {
      return List.of(name);
    }
    Location where = tokens.location();
    StringBuilder range = new StringBuilder();
    while (!tokens.accept("]")) {
      range.append(tokens.take("']'"));
    }
    String[] ends = range.toString().split("\\.\\.", 2);
    int first = (int) number(ends[0], MOST_SIGNALS, where);
    int last = (int) number(ends[ends.length - 1], MOST_SIGNALS, where);
    return IntStream.rangeClosed(0, Math.abs(last - first))
        .mapToObj(i -> name + "[" + (first < last ? first + i : first - i) + "]")
        .toList();
  }

  /** Reads a signal or a group, or a sum of them in single quotes. */
  int[] signals() {
    if (!tokens.accept("'")) {
      return term();
    }
    IntArrayList all = new IntArrayList();
    for (boolean adds = true, more = !tokens.at("'"); more; more = adds || tokens.accept("-")) {
      if (adds) {
        all.addAll(term());
      } else {
        all.removeAll(term());
      }
      if (all.size() > MOST_SIGNALS) {
        throw tokens.error("this is past the limit of " + MOST_SIGNALS + " signals", "");
      }
      adds = tokens.accept("+");
    }
    tokens.expect("'");
    return all.toArray();
  }

  private int[] term() {
    Location where = tokens.location();
    List<String> names = names();
    return names.size() == 1
        ? Stil.find(stil.groups, "signal or group", names.get(0), where)
        : names.stream()
            .flatMapToInt(name -> Arrays.stream(Stil.find(stil.groups, "signal", name, where)))
            .toArray();
  }

  /** Reads a time in single quotes, and returns it to the nearest tick. */
  long time() {
    tokens.expect("'");
    Location where = tokens.location();
    StringBuilder text = new StringBuilder();
    while (!tokens.accept("'")) {
      text.append(tokens.take("the end of the time"));
    }
    Matcher parts = TIME.matcher(text);
    double ticks =
        parts.matches()
            ? Double.parseDouble(parts.group(1))
                * Ticks.picoseconds("1" + (parts.group(2).isEmpty() ? "s" : parts.group(2)))
                    .doubleValue()
            : Double.MAX_VALUE;
    if (ticks > LONGEST_TICKS) {
      throw Stil.error(
          where,
          "expected a plain time of up to 10ms, such as '45ns', not "
              + Diagnostic.quote(text.toString()));
    }
    return Math.round(ticks);
  }
}
