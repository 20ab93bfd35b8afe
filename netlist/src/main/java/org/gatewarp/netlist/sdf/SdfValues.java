package org.gatewarp.netlist.sdf;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.diagnostic.InputException;

/** Reads the times of an entry, in the file's unit and the run's corner. */
final class SdfValues {
  /** Stands for what is no time. It is an error only where it would be used. */
  private static final int BAD = Integer.MAX_VALUE;

  private static final List<String> CORNERS = List.of("min", "typ", "max");

  private final SdfScanner scanner;
  private final int corner;
  private final Consumer<SdfParser.Entry> entries;
  private final double[] triple = new double[CORNERS.size()];
  private final long[] standIns = new long[CORNERS.size()];
  private final int[] list = new int[Transitions.COUNT];
  private double ticksPerUnit = 1000;

  SdfValues(SdfScanner scanner, int corner, Consumer<SdfParser.Entry> entries) {
    this.scanner = scanner;
    this.corner = corner;
    this.entries = entries;
  }

  /** Notes something that is passed over. */
  void omit(String sort, String place) {
    entries.accept(design -> design.omissions.add(sort, place));
  }

  void setUnit(String text) {
    ticksPerUnit = Ticks.picoseconds(text).doubleValue();
  }

  /** Reads the delays up to the end of an entry. */
  int[] delays() {
    int count = 0;
    while (!scanner.accept(')')) {
      scanner.expect('(');
      if (count == 0 && Character.toUpperCase(scanner.peek()) == 'R') {
        omit(SdfEntries.UNSUPPORTED, scanner.keyword() + " at " + scanner.location());
        scanner.rest();
      } else if (count == list.length) {
        throw scanner.error("a path has at most " + list.length + " delays");
      } else {
        list[count++] = value();
      }
    }
    if (count == 0) {
      throw scanner.error("this entry has no value");
    }
    return Arrays.copyOf(list, count);
  }

  /**
   * Reads {@code min:typ:max)} or {@code value)}, or gives {@link Transitions#EMPTY} for {@code )}.
   */
  int value() {
    if (scanner.accept('(')) {
      omit(
          "pulse limits in the SDF are not supported, and the delay is the limit",
          scanner.location().toString());
      int delay = plainValue();
      scanner.rest();
      return delay;
    }
    return plainValue();
  }

  private int plainValue() {
    int count = 0;
    do {
      triple[count++] = scanner.number();
    } while (count < triple.length && scanner.accept(':'));
    if (count == 2) {
      throw scanner.error("expected one value, or min:typ:max");
    }
    scanner.expect(')');
    int wanted = count == 1 ? 0 : corner;
    int taken = wanted;
    for (int other = count - 1; Double.isNaN(triple[taken]) && other >= 0; other--) {
      taken = other;
    }
    if (Double.isNaN(triple[taken])) {
      return Transitions.EMPTY;
    }
    standIns[taken] += taken == wanted ? 0 : 1;
    double ticks = triple[taken] * ticksPerUnit;
    return Math.abs(ticks) < BAD - 1 ? (int) Math.round(ticks) : BAD;
  }

  /** Returns some values that are about to be used. */
  static int[] checked(int... values) {
    for (int value : values) {
      if (value == BAD) {
        throw new InputException("a value here is not a time below 2 ms");
      }
    }
    return values;
  }

  /** Timing analysers leave typ out, so max in its place is no surprise. */
  void finish() {
    for (int taken = 0; taken < standIns.length; taken++) {
      if (standIns[taken] > 0) {
        String sort = "SDF values lack " + CORNERS.get(corner) + ", so another corner stands in";
        String standIn = CORNERS.get(taken);
        long count = standIns[taken];
        entries.accept(design -> design.omissions.count(sort, standIn, count, corner == 1));
      }
    }
  }
}
