package org.gatewarp.netlist.vectors.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;

/** The syntax of a value change dump, or of an FST file as the same text. */
public final class DumpText implements AutoCloseable {
  private static final Pattern UNIT = Pattern.compile("(1|10|100)(?:\\.0*)?([munpf]?)s");

  /** VHDL's weak levels and its other unknowns follow Verilog's four values. */
  private static final String DIGITS = "01xzlhuw-";

  private static final byte[] VALUES = {0, 1, 2, 3, 0, 1, 2, 2, 2};

  private final LineReader lines;

  /** The power of ten of a second that the dump counts in. */
  private int exponent = Ticks.EXPONENT;

  private String line = "";
  private int at;

  /** Opens a file, in which only the changes of some codes need be seen. */
  public DumpText(Path file, Predicate<String> wanted) {
    lines =
        FstFile.isFst(file)
            ? LineReader.of(file, new FstText(file, wanted))
            : LineReader.open(file, Long.MAX_VALUE);
  }

  /**
   * Reads up to the changes. A listener takes each variable's scope and fields, and says whether
   * they are well formed.
   */
  public void readDeclarations(BiPredicate<List<String>, List<String>> variables) {
    List<String> path = new ArrayList<>();
    for (String word = word(); !word.equals("$enddefinitions"); word = word()) {
      if (!word.startsWith("$")) {
        throw error("expected a declaration of a value change dump, such as $var", "");
      }
      List<String> fields = upToEnd();
      if (word.equals("$scope")) {
        path.add(fields.isEmpty() ? "" : fields.get(fields.size() - 1).replaceFirst("^\\\\", ""));
      } else if (word.equals("$upscope") && !path.isEmpty()) {
        path.remove(path.size() - 1);
      } else if (word.equals("$timescale")) {
        readUnit(String.join("", fields));
      } else if (word.equals("$var") && !variables.test(path, fields)) {
        throw error("expected $var TYPE SIZE CODE NAME $end", "");
      }
    }
  }

  private void readUnit(String text) {
    Matcher unit = UNIT.matcher(text.toLowerCase(Locale.ROOT));
    if (!unit.matches()) {
      throw error("expected a time scale such as 1ns or 10ps", "");
    }
    exponent =
        unit.group(1).length()
            - 1
            - (unit.group(2).isEmpty() ? 0 : 3 * (1 + "munpf".indexOf(unit.group(2))));
  }

  /** Returns the next word, or "" at the end. */
  public String word() {
    while (true) {
      while (at < line.length() && line.charAt(at) <= ' ') {
        at++;
      }
      int start = at;
      while (at < line.length() && line.charAt(at) > ' ') {
        at++;
      }
      String next = at > start ? line : lines.next();
      if (at > start || next == null) {
        return line.substring(start, at);
      }
      line = next;
      at = 0;
    }
  }

  public List<String> upToEnd() {
    List<String> taken = new ArrayList<>();
    for (String word = word(); !word.equals("$end"); word = word()) {
      if (word.isEmpty()) {
        throw error("expected $end, not the end of the file", "");
      }
      taken.add(word);
    }
    return taken;
  }

  private int value(String word, int index) {
    int symbol = index < word.length() ? word.charAt(index) : 0;
    int digit = (symbol | 1) == '1' ? symbol & 1 : DIGITS.indexOf(Character.toLowerCase(symbol));
    if (digit < 0) {
      throw error(Diagnostic.quote(word) + " is not a value change", "");
    }
    return VALUES[digit];
  }

  public InputException error(String cause, String hint) {
    return new InputException(new Diagnostic(lines.location(), cause, hint));
  }

  /** Returns the number in a word that starts with {@code #}. */
  public long stamp(String word) {
    try {
      return Long.parseLong(
          word.endsWith(".0") ? word.substring(1, word.length() - 2) : word.substring(1));
    } catch (NumberFormatException e) {
      throw error(Diagnostic.quote(word) + " is not a time", "");
    }
  }

  public long ticks(long stamp) {
    try {
      return Ticks.ofTime(stamp, exponent);
    } catch (InputException e) {
      throw error(String.valueOf(e.getMessage()), "");
    }
  }

  /**
   * Takes the first word of a change, and returns its variable's code. That is "" for a number or a
   * string.
   */
  public String codeOf(String change) {
    char first = Character.toLowerCase(change.charAt(0));
    if (first == 'r' || first == 's') {
      word();
      return "";
    }
    value(change, first == 'b' ? 1 : 0);
    for (int i = 2; first == 'b' && i < change.length(); i++) {
      value(change, i);
    }
    return first == 'b' ? word() : change.substring(1);
  }

  /** Returns the value that a change gives a bit, counted from the right. A z is {@code Rows.Z}. */
  public byte bit(String change, int bit) {
    int from = Character.toLowerCase(change.charAt(0)) == 'b' ? 1 : 0;
    int index = (from == 1 ? change.length() : 1) - 1 - bit;
    int value = value(change, Math.max(index, from));
    return (byte) (index < from && value == Logic.ONE ? Logic.ZERO : value);
  }

  Location location() {
    return lines.location();
  }

  @Override
  public void close() {
    lines.close();
  }
}
