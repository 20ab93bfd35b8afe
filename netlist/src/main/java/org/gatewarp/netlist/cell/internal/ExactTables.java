package org.gatewarp.netlist.cell.internal;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one output of a cell does on every mix of 0, 1, x and z, where its Boolean description does
 * not say: a vendor's table may give x where any formula would give 1. All instances share it.
 *
 * @param packed its {@link Fit}, its pin count, whether it stores, the outputs, and the steps
 */
@SuppressWarnings("EnumOrdinal")
public record ExactTables(byte[] packed) {
  /** The most pins that can be tabulated. It is the least that IEEE 1364 allows a primitive. */
  public static final int MOST_PINS = 10;

  private static final int HEADER = 3;
  private static final Fit[] FITS = Fit.values();

  /** When the Boolean description gives the same values, z apart. Each is less than the last. */
  public enum Fit {
    ALWAYS,
    /** As long as no clock, clear or preset is x. */
    WITH_KNOWN_CONTROLS,
    WITH_KNOWN_VALUES,
    NEVER
  }

  /** Gives an output, 0, 1, x or z, from the pins and the stored value. */
  @FunctionalInterface
  public interface Output {
    int of(int row, int state);
  }

  /** Gives the next stored value when one pin changes. */
  @FunctionalInterface
  public interface Step {
    int next(int before, int pin, int to, int state);
  }

  /** Tabulates a cell without storage that may tell z from x. */
  public static ExactTables ofSwitch(int pins, Fit fit, IntUnaryOperator outputOfRow) {
    byte[] packed = header(fit, pins, false, 1 << (2 * pins));
    IntStream.range(0, 1 << (2 * pins))
        .forEach(row -> packed[HEADER + row] = (byte) outputOfRow.applyAsInt(row));
    return new ExactTables(packed);
  }

  /** Tabulates a cell that reads z as x. {@code step} is null if it has no storage. */
  public static ExactTables of(int pins, Output output, @Nullable Step step) {
    int[] rows = Rows.all(pins);
    int states = step == null ? 1 : 3;
    int outputs = states << (2 * pins);
    int steps = step == null ? 0 : 9 * pins * rows.length;
    byte[] packed = header(Fit.NEVER, pins, step != null, outputs + steps);
    for (int index = 0; index < outputs; index++) {
      int row = index / states;
      int read = Rows.readAll(row);
      packed[HEADER + index] =
          read == row
              ? (byte) output.of(row, index % states)
              : packed[HEADER + read * states + index % states];
    }
    for (int index = 0; step != null && index < steps; index++) {
      int row = rows[index / (9 * pins)];
      int pin = index / 9 % pins;
      int to = index / 3 % 3;
      packed[HEADER + outputs + index] =
          (byte) (Rows.digit(row, pin) == to ? index % 3 : step.next(row, pin, to, index % 3));
    }
    return new ExactTables(packed);
  }

  private static byte[] header(Fit fit, int pins, boolean stores, int entries) {
    byte[] packed = new byte[HEADER + entries];
    packed[0] = (byte) fit.ordinal();
    packed[1] = (byte) pins;
    packed[2] = (byte) (stores ? 1 : 0);
    return packed;
  }

  /** Returns the same tables with another fit. */
  public ExactTables fitting(Fit fit) {
    byte[] copy = packed.clone();
    copy[0] = (byte) fit.ordinal();
    return new ExactTables(copy);
  }

  public Fit fit() {
    return FITS[packed[0]];
  }

  public int output(int row, int state) {
    return packed[HEADER + (packed[2] == 0 ? row : 3 * row + state)];
  }

  /** Takes a row without z. */
  public int step(int before, int pin, int to, int state) {
    int pins = packed[1];
    return packed[
        HEADER + (3 << (2 * pins)) + 9 * (Rows.rank(before) * pins + pin) + 3 * to + state];
  }

  /**
   * Returns the stored value after the pins have changed one by one.
   *
   * @param clocks a mask of the pins that go first, so that an edge takes the data from before it
   */
  public int next(int before, int after, int state, int clocks) {
    int row = Rows.readAll(before);
    int target = Rows.readAll(after);
    int value = state;
    while (row != target) {
      int changed = Rows.differences(row, target);
      int first = changed & Rows.spread(clocks);
      int pin = Rows.firstPin(first == 0 ? changed : first);
      value = step(row, pin, Rows.digit(target, pin), value);
      row = Rows.with(row, pin, Rows.digit(target, pin));
    }
    return value;
  }
}
