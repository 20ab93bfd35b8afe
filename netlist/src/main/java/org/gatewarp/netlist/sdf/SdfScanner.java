package org.gatewarp.netlist.sdf;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.Tokens;

/** The words and parentheses of an SDF file. Such files are huge, so little is copied. */
final class SdfScanner implements AutoCloseable {
  private static final long MAX_BYTES = 4 * BenchReader.MAX_BYTES;
  private static final int DEEPEST = 200;
  private static final int EXACT_DIGITS = 15;

  private final LineReader lines;

  /** The words that were met last, since keywords and the names of pins come again and again. */
  private final String[] recent = new String[1 << 10];

  private String text = "";
  private int at;

  SdfScanner(Path file) {
    lines = LineReader.open(file, MAX_BYTES);
    Arrays.fill(recent, "");
  }

  /** Returns the next character that is no blank and no comment, or 0 at the end. */
  char peek() {
    String line = text;
    for (int index = at; index < line.length(); index++) {
      char next = line.charAt(index);
      if (next > ' ') {
        at = index;
        return next == '/' ? peekFurther() : next;
      }
    }
    at = line.length();
    return peekFurther();
  }

  private char peekFurther() {
    boolean inComment = false;
    while (true) {
      if (at >= text.length()) {
        String next = lines.next();
        if (next == null) {
          at = text.length();
          return 0;
        }
        text = next;
        at = 0;
      } else if (inComment) {
        int close = text.indexOf("*/", at);
        inComment = close < 0;
        at = inComment ? text.length() : close + 2;
      } else if (text.charAt(at) <= ' ') {
        at++;
      } else if (text.charAt(at) == '/'
          && (text.startsWith("//", at) || text.startsWith("/*", at))) {
        inComment = text.charAt(at + 1) == '*';
        at = inComment ? at + 2 : text.length();
      } else {
        return text.charAt(at);
      }
    }
  }

  boolean accept(char wanted) {
    boolean found = peek() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  void expect(char wanted) {
    if (!accept(wanted)) {
      throw expected("'" + wanted + "'");
    }
  }

  private int endOfWord() {
    if (text.charAt(at) == '"') {
      return Math.min(text.length(), Tokens.endOfString(text, at));
    }
    int end = at;
    for (char c; end < text.length() && (c = text.charAt(end)) > ' ' && c != '(' && c != ')'; ) {
      end += c == '\\' ? 2 : 1;
    }
    return Math.min(end, text.length());
  }

  /** Reads a word that is unlikely to come again. */
  String name() {
    int start = start("a name");
    return text.substring(start, at);
  }

  private int start(String what) {
    char first = peek();
    if (first == 0 || first == '(' || first == ')') {
      throw expected(what);
    }
    int start = at;
    at = endOfWord();
    return start;
  }

  String word() {
    int start = start("a word");
    int length = at - start;
    int slot =
        (31 * (31 * length + text.charAt(start))
                + text.charAt(at - 1)
                + 7 * text.charAt(start + length / 2))
            & (recent.length - 1);
    if (recent[slot].length() != length || !text.startsWith(recent[slot], start)) {
      recent[slot] = text.substring(start, at);
    }
    return recent[slot];
  }

  /** Reads a word, in capitals. */
  String keyword() {
    String word = word();
    return word.charAt(word.length() - 1) < 'a' ? word : word.toUpperCase(Locale.ROOT);
  }

  /** Reads a word, or a list in parentheses as text. */
  String item() {
    return accept('(') ? "(" + rest() + ")" : word();
  }

  /** Reads up to and including the parenthesis that ends a list, and returns what was before it. */
  String rest() {
    StringBuilder all = new StringBuilder();
    for (int depth = 0; depth > 0 || peek() != ')'; ) {
      if (depth > DEEPEST || all.length() > LineReader.MAX_LINE_BYTES) {
        throw error("this is nested deeper than the limit of " + DEEPEST + ", or does not end");
      }
      if (accept('(')) {
        depth++;
        all.append('(');
      } else if (accept(')')) {
        depth--;
        all.append(')');
      } else if (peek() == 0) {
        throw expected("')'");
      } else {
        all.append(all.isEmpty() ? "" : " ").append(word());
      }
    }
    at++;
    return all.toString();
  }

  /** Reads a number of a triple. It is NaN if it is left out, and infinite if it is no number. */
  double number() {
    char first = peek();
    if (first == ':' || first == ')') {
      return Double.NaN;
    }
    int start = at;
    long digits = 0;
    double scale = 0;
    boolean plain = true;
    for (char c;
        at < text.length() && (c = text.charAt(at)) > ' ' && c != ':' && c != ')' && c != '(';
        at++) {
      if (c >= '0' && c <= '9') {
        digits = 10 * digits + (c - '0');
        scale *= 10;
      } else if (c == '.' && scale == 0) {
        scale = 1;
      } else {
        plain &= c == '-' && at == start;
      }
    }
    if (at == start) {
      throw expected("a number");
    }
    if (plain && at - start <= EXACT_DIGITS && Character.isDigit(text.charAt(at - 1))) {
      return (first == '-' ? -digits : digits) / Math.max(1, scale);
    }
    try {
      return new BigDecimal(text.substring(start, at)).doubleValue();
    } catch (NumberFormatException e) {
      return Double.POSITIVE_INFINITY;
    }
  }

  Location location() {
    return lines.location(at);
  }

  InputException expected(String what) {
    String found =
        peek() == 0
            ? "the end of the file"
            : Diagnostic.quote(text.substring(at, Math.max(at + 1, endOfWord())));
    return error("expected " + what + ", not " + found);
  }

  InputException error(String cause) {
    return new InputException(new Diagnostic(location(), cause));
  }

  @Override
  public void close() {
    lines.close();
  }
}
