package org.gatewarp.netlist;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** Times with units. Wherever a unit is needed, a tick is a picosecond. */
@API(status = API.Status.INTERNAL)
public final class Ticks {
  private static final Pattern FORM =
      Pattern.compile("(\\d{1,19}(?:\\.\\d{1,12})?)\\s*(fs|ps|ns|us|ms|s|)");
  private static final List<String> UNITS = List.of("fs", "ps", "ns", "us", "ms", "s");

  /** A tick is ten to this power of a second. */
  @API(status = API.Status.INTERNAL)
  public static final int EXPONENT = -12;

  private Ticks() {}

  /**
   * Returns the ticks in a time that counts in a power of ten of a second. Whole seconds are what
   * Verilog assumes when nobody states a unit, and are taken as microseconds.
   */
  @API(status = API.Status.INTERNAL)
  public static long ofTime(long time, int exponent) {
    if (exponent < EXPONENT) {
      return time / scale(exponent);
    }
    if (time < 0 || time > (1L << 60) / scale(exponent)) {
      throw new InputException(
          "the time is past the limit of 2^60 picoseconds; does the testbench have a `timescale?");
    }
    return time * scale(exponent);
  }

  /** The reverse of {@link #ofTime}, which rounds down. */
  @API(status = API.Status.INTERNAL)
  public static long toTime(long ticks, int exponent) {
    return exponent < EXPONENT ? ticks * scale(exponent) : ticks / scale(exponent);
  }

  private static long scale(int exponent) {
    long scale = 1;
    for (int i = Math.abs((exponent >= 0 ? exponent - 6 : exponent) - EXPONENT); i > 0; i--) {
      scale *= 10;
    }
    return scale;
  }

  /** Parses a number of ticks, or a time such as {@code 2.5ns}. */
  public static long parse(String text) {
    try {
      return picoseconds(text).longValueExact();
    } catch (ArithmeticException e) {
      throw new InputException(
          Diagnostic.quote(text) + " is not a whole number of ticks (picoseconds) below 2^63");
    }
  }

  /** Parses a time, which may be a fraction of a tick. */
  public static BigDecimal picoseconds(String text) {
    Matcher parts = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new InputException(
          "expected ticks, or a time such as 5ns, not " + Diagnostic.quote(text));
    }
    int unit = parts.group(2).isEmpty() ? 1 : UNITS.indexOf(parts.group(2));
    return new BigDecimal(parts.group(1)).movePointRight(3 * (unit - 1));
  }

  /** Returns a time in nanoseconds, with its unit. */
  public static String inNanoseconds(long ticks) {
    return BigDecimal.valueOf(ticks, 3).toPlainString() + "ns";
  }
}
