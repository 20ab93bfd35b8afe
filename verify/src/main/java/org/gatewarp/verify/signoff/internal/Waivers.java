package org.gatewarp.verify.signoff.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.internal.Globs;
import org.gatewarp.simulator.Violation;

/**
 * The violations that a designer has accepted. Each line of the file is {@code CHECK INSTANCES
 * [until T] # reason}. A line {@code version 1} may come first.
 */
public final class Waivers {
  public static final Waivers NONE = new Waivers(List.of());

  private static final int VERSION = 1;
  private static final long MOST_BYTES = 16 << 20;
  private static final Pattern WORD = Pattern.compile("[^\\s,]+");
  private static final List<String> CHECKS =
      Stream.concat(
              Stream.of(Check.Type.values()).map(type -> type.name().toLowerCase(Locale.ROOT)),
              Stream.of("*"))
          .toList();

  private final List<Waiver> all;

  /**
   * One line.
   *
   * @param until the last tick at which it applies
   * @param text the line without its reason
   */
  public record Waiver(
      Location place,
      String check,
      Predicate<String> instances,
      long until,
      String text,
      String reason) {
    /** Returns the warning for one that has matched nothing. */
    public String unused() {
      return Diagnostic.printable(place.file())
          + ":"
          + place.line()
          + ": this waiver matches no violation: "
          + Diagnostic.printable(text);
    }
  }

  private Waivers(List<Waiver> all) {
    this.all = all;
  }

  /**
   * Reads a file.
   *
   * @throws InputException at its first bad line
   */
  public static Waivers read(Path file) {
    List<Waiver> all = new ArrayList<>();
    try (LineReader lines = LineReader.open(file, MOST_BYTES)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        List<MatchResult> words =
            WORD.matcher(line).results().takeWhile(word -> !word.group().startsWith("#")).toList();
        if (!words.isEmpty() && words.get(0).group().equals("version")) {
          if (!all.isEmpty()
              || words.size() != 2
              || !words.get(1).group().equals(Integer.toString(VERSION))) {
            throw error(
                lines,
                0,
                "this release reads waivers of version "
                    + VERSION
                    + ", which must be said first if at all",
                "");
          }
        } else if (!words.isEmpty()) {
          all.add(parse(line, words, lines));
        }
      }
    }
    return new Waivers(all);
  }

  private static Waiver parse(String line, List<MatchResult> words, LineReader lines) {
    String check = words.get(0).group().toLowerCase(Locale.ROOT);
    if (!CHECKS.contains(check)) {
      throw error(
          lines,
          words.get(0).start(),
          "expected a check: " + String.join(", ", CHECKS),
          Spelling.hint(check, CHECKS.stream()));
    }
    List<String> instances =
        words.stream()
            .skip(1)
            .map(MatchResult::group)
            .takeWhile(word -> !word.equalsIgnoreCase("until"))
            .toList();
    int end = words.get(words.size() - 1).end();
    if (instances.isEmpty()) {
      throw error(lines, words.get(0).end(), "expected the instances to waive, or * for all", "");
    }
    long until = Long.MAX_VALUE;
    if (words.size() > 1 + instances.size()) {
      int from = words.get(1 + instances.size()).end();
      try {
        until = Ticks.parse(line.substring(from, end).strip());
      } catch (InputException e) {
        throw error(
            lines,
            Math.min(end, from + 1),
            String.valueOf(e.getMessage()),
            "a reason starts with #");
      }
    }
    return new Waiver(
        lines.location(),
        check,
        Globs.matcher(instances.stream().flatMap(each -> Stream.of(each, each + "/*")).toList()),
        until,
        line.substring(0, end).strip(),
        line.substring(end).replaceFirst("^[\\s,]*#*", "").strip());
  }

  private static InputException error(LineReader lines, int column, String cause, String hint) {
    return new InputException(new Diagnostic(lines.location(column), cause, hint));
  }

  public List<Waiver> all() {
    return all;
  }

  /** Returns those that cover a violation. */
  public List<Waiver> of(Violation violation) {
    return all.stream()
        .filter(
            waiver ->
                violation.time() <= waiver.until
                    && (waiver.check.equals("*")
                        || violation.check().startsWith(waiver.check + " "))
                    && waiver.instances.test(violation.instance()))
        .toList();
  }
}
