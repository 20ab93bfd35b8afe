package org.gatewarp.netlist.text;

import java.nio.file.Path;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/**
 * The tokens of a text with C's comments, one at a time. What makes a token is up to the language.
 * The end of the file is the empty token.
 */
@API(status = API.Status.INTERNAL)
public final class Tokens extends TokenStream implements AutoCloseable {

  private final LineReader lines;
  private final Language language;
  private Location line;

  /** Takes whole lines, and says of each whether it has, during {@link #nextAfter}. */
  private @Nullable Predicate<Location> skimmer;

  private String text = "";
  private String token = "";
  private int start;
  private int end;

  /** Says where a token ends. */
  @FunctionalInterface
  public interface Language {
    /** Returns the index after the token that starts at {@code start}, which is no blank. */
    int tokenEnd(String line, int start);
  }

  /** Opens a file of up to so many bytes. Call {@link #next} once to get to its first token. */
  public Tokens(Path file, long maxBytes, Language language) {
    this.language = language;
    lines = LineReader.open(file, maxBytes);
    line = lines.location();
  }

  @Override
  public String peek() {
    return token;
  }

  @Override
  public String next() {
    String taken = token;
    if (skipToToken()) {
      start = end;
      end = Math.max(start + 1, Math.min(text.length(), language.tokenEnd(text, start)));
      token = text.substring(start, end);
    } else {
      start = end;
      token = "";
    }
    return taken;
  }

  /**
   * As {@link #next}, but first offers each new line that has no part in a comment in C's style to
   * a taker.
   */
  public String nextAfter(Predicate<Location> takesLine) {
    skimmer = takesLine;
    String taken = next();
    skimmer = null;
    return taken;
  }

  /** Reads a string whose line has ended before it has, and returns what is between its quotes. */
  public String restOfString() {
    StringBuilder string = new StringBuilder(token.substring(1));
    do {
      if (!nextLine() || string.length() > LineReader.MAX_LINE_BYTES) {
        throw error("a string does not end", "");
      }
      end = text.contains("\"") ? text.indexOf('"') : text.length();
      string.append(' ').append(text, 0, end);
    } while (end == text.length());
    end++;
    next();
    return string.toString().replace('\\', ' ');
  }

  private boolean nextLine() {
    String following = lines.next();
    if (following != null) {
      text = following;
      line = lines.location();
      start = 0;
      end = 0;
    }
    return following != null;
  }

  /** Drops all up to the end of a mark, whatever it looks like, and moves on. */
  public void skipPast(String mark) {
    Location from = location();
    while (text.indexOf(mark, end) < 0) {
      if (!nextLine()) {
        throw new InputException(new Diagnostic(from, "this has no " + mark + " to end it"));
      }
    }
    end = text.indexOf(mark, end) + mark.length();
    next();
  }

  /** Drops the rest of the current line, and moves on. */
  public void skipLine() {
    end = text.length();
    next();
  }

  @Override
  public Location location() {
    return line.at(start);
  }

  private boolean skipToToken() {
    boolean inComment = false;
    while (true) {
      if (end == text.length()) {
        if (!nextLine()) {
          return false;
        }
        if (skimmer != null && !inComment && !text.contains("/*") && skimmer.test(line)) {
          end = text.length();
        }
      } else if (inComment) {
        int close = text.indexOf("*/", end);
        inComment = close < 0;
        end = inComment ? text.length() : close + 2;
      } else if (text.charAt(end) == ' ' || text.charAt(end) == '\t') {
        end++;
      } else if (text.charAt(end) != '/') {
        return true;
      } else if (text.startsWith("//", end)) {
        end = text.length();
      } else if (text.startsWith("/*", end)) {
        inComment = true;
        end += 2;
      } else {
        return true;
      }
    }
  }

  /** For languages: returns the index after a run of characters of one sort. */
  public static int endOfRun(String line, int from, IntPredicate sort) {
    int index = from;
    while (index < line.length() && sort.test(line.charAt(index))) {
      index++;
    }
    return index;
  }

  /** For languages: returns the index after a string that starts at a double quote. */
  public static int endOfString(String line, int start) {
    int index = start + 1;
    while (index < line.length() && line.charAt(index) != '"') {
      index += line.charAt(index) == '\\' ? 2 : 1;
    }
    return index + 1;
  }

  @Override
  public void close() {
    lines.close();
  }
}
