package org.gatewarp.netlist.bench;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * One line of a .bench file, taken apart: {@code [target =] keyword [table] [(pins)]}.
 *
 * @param target null for a port declaration
 */
record Statement(@Nullable Word target, Word keyword, @Nullable Word table, List<Word> pins) {
  private static final String FORMS = "a line is INPUT(a), OUTPUT(y) or y = KIND(a, b, ...)";

  /** A name and its index in the line. */
  record Word(String text, int index) {}

  /**
   * Parses a line.
   *
   * @return null if it holds no statement
   * @throws InputException if it is malformed
   */
  static @Nullable Statement parse(Location line) {
    String text = line.text();
    int comment = text.indexOf('#');
    int end = comment < 0 ? text.length() : comment;
    while (end > 0 && (isBlank(text.charAt(end - 1)) || text.charAt(end - 1) == ';')) {
      end--;
    }
    if (end == 0) {
      return null;
    }
    int open = text.indexOf('(');
    int headEnd = open < 0 || open >= end ? end : open;
    int equals = text.lastIndexOf('=', headEnd - 1);
    Word target = equals < 0 ? null : name(line, 0, equals, "a net name");
    if (target == null && headEnd == end) {
      throw error(line, skipBlanks(text, 0, end), "not a .bench statement");
    }
    int start = skipBlanks(text, equals + 1, headEnd);
    int split = wordEnd(text, start, headEnd);
    Word keyword = name(line, start, split, target == null ? "INPUT or OUTPUT" : "a gate kind");
    boolean hasTable = skipBlanks(text, split, headEnd) < headEnd;
    Word table = hasTable ? name(line, split, headEnd, "a truth table") : null;
    return new Statement(
        target, keyword, table, headEnd == end ? List.of() : pins(line, open, end));
  }

  private static List<Word> pins(Location line, int open, int end) {
    String text = line.text();
    int close = text.indexOf(')', open);
    if (close < 0 || close >= end) {
      throw error(line, end, "missing ')'");
    }
    if (close != end - 1) {
      throw error(line, skipBlanks(text, close + 1, end), "unexpected text after ')'");
    }
    List<Word> pins = new ArrayList<>(4);
    if (skipBlanks(text, open + 1, close) == close) {
      return pins;
    }
    int start = open + 1;
    while (start <= close) {
      int comma = text.indexOf(',', start);
      int stop = comma < 0 || comma > close ? close : comma;
      pins.add(name(line, start, stop, "a net name"));
      start = stop + 1;
    }
    return pins;
  }

  /** Returns the one word between two indexes. */
  private static Word name(Location line, int from, int to, String what) {
    String text = line.text();
    int start = skipBlanks(text, from, to);
    int stop = wordEnd(text, start, to);
    if (start == stop) {
      throw error(line, start, "expected " + what);
    }
    int rest = skipBlanks(text, stop, to);
    if (rest < to) {
      String extra = Diagnostic.quote(text.substring(rest, to).strip());
      throw error(line, rest, "unexpected " + extra + " after " + what);
    }
    return new Word(text.substring(start, stop), start);
  }

  private static int skipBlanks(String text, int from, int to) {
    int index = from;
    while (index < to && isBlank(text.charAt(index))) {
      index++;
    }
    return index;
  }

  private static int wordEnd(String text, int from, int to) {
    int index = from;
    while (index < to && text.charAt(index) > ' ' && "(),".indexOf(text.charAt(index)) < 0) {
      index++;
    }
    return index;
  }

  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t';
  }

  private static InputException error(Location line, int index, String cause) {
    return new InputException(new Diagnostic(line.at(index), cause, FORMS));
  }
}
