package org.gatewarp.bridge.source.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.verilog.internal.Lexer;

/**
 * Verilog as Icarus's preprocessor leaves it, cut into tokens. Nothing in it is ever an error,
 * since judging it is up to Icarus.
 *
 * <p>A token is a name, a number, a string or one other character, and is known by its place among
 * all. Comments, attributes and directives lie between tokens.
 */
public final class Source {
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "`(?:line \\d{1,9} \"(.*)\".*|timescale\\s*(\\d+\\s*\\w+\\s*/\\s*\\d+\\s*\\w+)|pragma.*"
              + "|(?:default_\\w+|unconnected_drive|begin_keywords)\\s+\\S+|\\w*)");

  private static final Pattern LINE = Pattern.compile("`line (\\d{1,9})");

  final String text;
  private final IntArrayList starts = new IntArrayList();
  private final IntArrayList ends = new IntArrayList();

  /** The end of each directive by its start, and what holds from each token on that follows one. */
  private final TreeMap<Integer, Integer> directives = new TreeMap<>();

  private final TreeMap<Integer, Setting> settings = new TreeMap<>();

  /**
   * What the directives say of a module.
   *
   * @param timescale as in {@code 1ns/1ps}, or ""
   * @param pulled whether its open inputs are pulled
   */
  record Setting(String file, String timescale, boolean cell, boolean pulled) {}

  /** Takes a text with one character for each byte. */
  public Source(String text) {
    this.text = text;
    settings.put(0, new Setting("", "", false, false));
    for (int at = 0; at < text.length(); ) {
      int end = text.charAt(at) <= ' ' ? at + 1 : gapEnd(text.charAt(at), at);
      if (end == at) {
        end = Lexer.wordEnd(text, at);
        starts.add(at);
        ends.add(end);
      }
      at = end;
    }
  }

  /** Returns the end of a comment, an attribute or a directive, or its start if there is none. */
  private int gapEnd(char first, int at) {
    if (first == '/' && (text.startsWith("//", at) || text.startsWith("/*", at))) {
      return after(text.charAt(at + 1) == '/' ? "\n" : "*/", at + 2);
    }
    if (first == '(' && text.startsWith("(*", at) && !is(size() - 1, "@")) {
      return after("*)", at + 2);
    }
    return first == '`' ? obey(at) : at;
  }

  private int after(String mark, int from) {
    int found = text.indexOf(mark, from);
    return found < 0 ? text.length() : found + mark.length();
  }

  private int obey(int at) {
    Matcher directive = DIRECTIVE.matcher(text).region(at, text.length());
    String whole = directive.lookingAt() ? directive.group() : "`";
    Setting old = settings.lastEntry().getValue();
    boolean resets = whole.equals("`resetall");
    settings.put(
        size(),
        new Setting(
            Objects.requireNonNullElse(directive.group(1), old.file),
            Objects.requireNonNullElse(directive.group(2), resets ? "" : old.timescale),
            whole.equals("`celldefine") || (old.cell && !resets && !whole.equals("`endcelldefine")),
            whole.startsWith("`unconnected")
                || (old.pulled && !resets && !whole.startsWith("`nounconnected"))));
    directives.put(at, at + whole.length());
    return at + whole.length();
  }

  int size() {
    return starts.size();
  }

  int start(int token) {
    return token < size() ? starts.get(token) : text.length();
  }

  /** Takes -1 for the start of the text. */
  int end(int token) {
    return token < 0 ? 0 : token < size() ? ends.get(token) : text.length();
  }

  /** Returns a token's first character, or a blank past either end. */
  char first(int token) {
    return token < 0 || token >= size() ? ' ' : text.charAt(start(token));
  }

  boolean is(int token, String word) {
    return first(token) == word.charAt(0)
        && end(token) - start(token) == word.length()
        && text.startsWith(word, start(token));
  }

  String word(int token) {
    return text.substring(start(token), end(token));
  }

  boolean isName(int token) {
    char first = first(token);
    return first == '\\' || (first != '$' && Lexer.startsName(first));
  }

  /** Returns a name without the backslash that escapes it. */
  String name(int token) {
    return Lexer.unescaped(word(token));
  }

  /** Returns a name as one that cannot be taken for anything else. */
  public static String escaped(String name) {
    return "\\" + name.replaceAll("[^!-~]|`|^$", "_") + " ";
  }

  /** Returns a token's file and line. */
  String place(int token) {
    int mark = text.lastIndexOf("`line ", start(token));
    Matcher number = LINE.matcher(text).region(Math.max(0, mark), text.length());
    long breaks =
        text.substring(Math.max(0, mark), start(token)).chars().filter(c -> c == '\n').count();
    return setting(token).file
        + ":"
        + (breaks + (number.lookingAt() ? Long.parseLong(number.group(1)) - 1 : 1));
  }

  Setting setting(int token) {
    return settings.floorEntry(token).getValue();
  }

  /** Returns the token after one, or after its partner if it opens a bracket. */
  int skip(int token) {
    int at = token;
    int depth = 0;
    do {
      depth += Lexer.nesting(first(at++));
    } while (depth > 0 && at < size());
    return at;
  }

  /** Returns the bracket that a token is within, or else the semicolon before it, or -1. */
  int opener(int token) {
    int at = token - 1;
    for (int depth = 0; at >= 0 && first(at) != ';' && (depth += Lexer.nesting(first(at))) <= 0; ) {
      at--;
    }
    return at;
  }

  /** Returns the items of the list in a bracket, each on a line. */
  List<String> items(int open) {
    List<String> items = new ArrayList<>();
    for (int at = open; at == open || first(at) == ','; at = endOfItem(at + 1)) {
      items.add(line(at + 1, endOfItem(at + 1)));
    }
    return items;
  }

  /**
   * Returns the first comma, semicolon or closing bracket from a token on that is not in brackets.
   */
  int endOfItem(int token) {
    int at = token;
    while (",;)]} ".indexOf(first(at)) < 0) {
      at = skip(at);
    }
    return at;
  }

  /** Returns the tokens up to an end on one line, some of them replaced. */
  String line(int from, int to, Map<Integer, String> replaced) {
    StringBuilder line = new StringBuilder();
    for (int token = from; token < to; token++) {
      String other = replaced.isEmpty() ? null : replaced.get(token);
      if (other == null) {
        line.append(text, start(token), end(token));
      } else {
        line.append(other);
      }
      if (token + 1 == to || start(token + 1) > end(token)) {
        line.append(' ');
      }
    }
    // A number may have a line break in it.
    return line.toString().replace('\n', ' ');
  }

  String line(int from, int to) {
    return line(from, to, Map.of());
  }

  /**
   * Adds the directives and line breaks of some characters, so that what follows keeps its meaning
   * and place.
   */
  void appendBlank(int from, int to, StringBuilder out) {
    int at = from;
    for (Map.Entry<Integer, Integer> directive : directives.subMap(from, to).entrySet()) {
      appendBreaks(at, directive.getKey(), out);
      at = directive.getValue();
      out.append(text, directive.getKey(), at);
    }
    appendBreaks(at, to, out);
    out.append(' ');
  }

  private void appendBreaks(int from, int to, StringBuilder out) {
    for (int at = from; at < to; at++) {
      if (text.charAt(at) == '\n') {
        out.append('\n');
      }
    }
  }
}
