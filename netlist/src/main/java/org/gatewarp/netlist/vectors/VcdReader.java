package org.gatewarp.netlist.vectors;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.internal.Words;
import org.gatewarp.netlist.text.LineReader;

/**
 * Rows of values from a value change dump: the ports as they were just before each rising edge of
 * the clock, and at the end. Without a clock there is a row for each time at which inputs change.
 */
final class VcdReader implements Stimulus.Reader {
  private static final Pattern RANGE = Pattern.compile("(.+)\\[(-?\\d{1,9}):(-?\\d{1,9})]");
  private static final List<String> USUAL_CLOCKS = List.of("__clock", "clk", "clock", "CK", "CLK");
  private static final int WIDEST = 1 << 20;

  private final LineReader lines;
  private final Map<String, List<Bit>> watched = new HashMap<>();
  private final int width;

  /** The wanted ports, and then the clock or, without one, the inputs. */
  private final byte[] values;

  private final byte[] before;
  private final boolean clocked;
  private Iterator<String> words = Collections.emptyIterator();
  private int stamps;
  private boolean unsampled;
  private boolean ended;

  /** One bit of a variable, counted from the right, and its place among the values. */
  private record Bit(String code, int bit, int place) {}

  VcdReader(LineReader lines, Netlist netlist, List<String> ports) {
    this.lines = lines;
    width = ports.size();
    try {
      Map<String, Bit> scope = bestScope(readScopes(), ports);
      String clock =
          Stream.concat(Stream.of(netlist.clockName()), USUAL_CLOCKS.stream())
              .filter(name -> scope.containsKey(name) && !netlist.inputNames().contains(name))
              .findFirst()
              .orElse(null);
      clocked = clock != null;
      if (!clocked && netlist.circuit().count(kind -> kind == Kind.DFF || kind == Kind.CLOCK) > 0) {
        throw error(
            "the scope that has the ports has no clock " + Diagnostic.quote(netlist.clockName()));
      }
      List<String> wanted =
          Stream.concat(
                  ports.stream(), clock != null ? Stream.of(clock) : netlist.inputNames().stream())
              .toList();
      for (int place = 0; place < wanted.size(); place++) {
        Bit bit = scope.get(wanted.get(place));
        if (bit == null) {
          throw error(
              "no scope has all the ports: the nearest lacks "
                  + Diagnostic.quote(wanted.get(place)));
        }
        watched
            .computeIfAbsent(bit.code, unused -> new ArrayList<>())
            .add(new Bit(bit.code, bit.bit, place));
      }
      values = new byte[wanted.size()];
    } catch (InputException e) {
      lines.close();
      throw e;
    }
    Arrays.fill(values, Logic.X);
    before = values.clone();
  }

  /** Returns the next word, or "" at the end. */
  private String word() {
    while (!words.hasNext()) {
      String line = lines.next();
      if (line == null) {
        return "";
      }
      words = Words.of(line).iterator();
    }
    return words.next();
  }

  private List<String> upToEnd() {
    List<String> taken = new ArrayList<>();
    for (String word = word(); !word.equals("$end"); word = word()) {
      if (word.isEmpty()) {
        throw error("expected $end, not the end of the file");
      }
      taken.add(word);
    }
    return taken;
  }

  private Collection<Map<String, Bit>> readScopes() {
    Map<List<String>, Map<String, Bit>> scopes = new LinkedHashMap<>();
    List<String> path = new ArrayList<>();
    for (String word = word(); !word.equals("$enddefinitions"); word = word()) {
      if (!word.startsWith("$")) {
        throw error("expected a declaration of a value change dump, such as $var");
      }
      List<String> fields = upToEnd();
      if (word.equals("$scope")) {
        path.add(String.join(" ", fields));
      } else if (word.equals("$upscope") && !path.isEmpty()) {
        path.remove(path.size() - 1);
      } else if (word.equals("$var")) {
        declare(fields, scopes.computeIfAbsent(List.copyOf(path), unused -> new HashMap<>()));
      }
    }
    return scopes.values();
  }

  private void declare(List<String> fields, Map<String, Bit> scope) {
    if (fields.size() < 4
        || !fields.get(1).matches("\\d{1,7}")
        || Integer.parseInt(fields.get(1)) > WIDEST) {
      throw error("expected $var TYPE SIZE CODE NAME $end");
    }
    int size = Integer.parseInt(fields.get(1));
    String name = String.join("", fields.subList(3, fields.size())).replaceFirst("^\\\\", "");
    Matcher range = RANGE.matcher(name);
    boolean ranged = range.matches();
    int right = ranged ? Integer.parseInt(range.group(3)) : 0;
    int step = ranged && Integer.parseInt(range.group(2)) < right ? -1 : 1;
    for (int bit = 0; bit < size; bit++) {
      scope.put(
          size == 1 && !ranged
              ? name
              : (ranged ? range.group(1) : name) + "[" + (right + step * bit) + "]",
          new Bit(fields.get(2), bit, 0));
    }
  }

  /** Returns the first of the scopes with the most ports. */
  private static Map<String, Bit> bestScope(
      Collection<Map<String, Bit>> scopes, List<String> ports) {
    return scopes.stream()
        .max(Comparator.comparingLong(scope -> ports.stream().filter(scope::containsKey).count()))
        .orElse(Map.of());
  }

  @Override
  public boolean next(byte[] into, int offset) {
    while (!ended) {
      String word = word();
      if (word.isEmpty() || word.startsWith("#")) {
        boolean sample =
            stamps > 1
                && (clocked
                    ? before[width] == Logic.ZERO && values[width] == Logic.ONE
                    : Arrays.mismatch(before, width, before.length, values, width, values.length)
                        >= 0);
        System.arraycopy(before, 0, into, offset, width);
        System.arraycopy(values, 0, before, 0, values.length);
        // What follows the last edge is a cycle too, if any time passes in it.
        unsampled = !word.isEmpty() || !sample || !clocked;
        ended = word.isEmpty();
        stamps++;
        if (sample) {
          return true;
        }
      } else {
        readChange(word);
      }
    }
    if (stamps <= 1) {
      throw error("the dump has no times");
    }
    System.arraycopy(values, 0, into, offset, unsampled ? width : 0);
    boolean last = unsampled;
    unsampled = false;
    return last;
  }

  private void readChange(String word) {
    char first = Character.toLowerCase(word.charAt(0));
    if (word.equals("$comment")) {
      upToEnd();
    } else if (first == 'r' || first == 's') {
      word();
    } else if (first != '$') {
      String digits = first == 'b' ? word.substring(1) : word.substring(0, 1);
      if (digits.isEmpty() || digits.chars().anyMatch(digit -> Logic.parse(digit) < 0)) {
        throw error(Diagnostic.quote(word) + " is not a value change");
      }
      int fill = Logic.parse(digits.charAt(0)) & Logic.X;
      for (Bit bit : watched.getOrDefault(first == 'b' ? word() : word.substring(1), List.of())) {
        values[bit.place] =
            (byte)
                (bit.bit < digits.length()
                    ? Logic.parse(digits.charAt(digits.length() - 1 - bit.bit))
                    : fill);
      }
    }
  }

  private InputException error(String cause) {
    return new InputException(new Diagnostic(lines.location(), cause));
  }

  @Override
  public void close() {
    lines.close();
  }
}
