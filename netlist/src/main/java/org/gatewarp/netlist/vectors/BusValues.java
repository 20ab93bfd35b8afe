package org.gatewarp.netlist.vectors;

import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The ways in which people write the value of a bit or a bus. */
final class BusValues {
  private static final Pattern BASED =
      Pattern.compile("(?:0(?=[xb])|(\\d{1,7})?'s?)([xbohd])([\\p{XDigit}xz?]{1,100000})");

  private BusValues() {}

  /** Returns a spreadsheet's word for a bit as a digit, and any other cell as it is. */
  static String bit(String cell) {
    if (cell.length() < 3) {
      return cell;
    }
    return switch (cell.toUpperCase(Locale.ROOT)) {
      case "TRUE", "1.0", "1.00" -> "1";
      case "FALSE", "0.0", "0.00" -> "0";
      default -> cell;
    };
  }

  /**
   * Returns so many binary digits, or another number of them if the text is no such value. Too few
   * plain digits are refused, as they could be decimal.
   */
  static String digits(String cell, int width) {
    String text = bit(cell).replace("_", "").toLowerCase(Locale.ROOT);
    if (text.length() == 1) {
      return fit(text.equals("-") ? text.repeat(width) : text, width);
    }
    Matcher based = BASED.matcher(text);
    // A bus of three bits may well be 0, x and 1.
    if (!based.matches() || (text.length() == width && text.matches("[01xz]+"))) {
      return text;
    }
    String digits = binary(based.group(2).charAt(0), based.group(3).replace('?', 'z'));
    return fit(
        based.group(1) == null
            ? digits
            : fit(digits, Math.min(digits.length() + width, Integer.parseInt(based.group(1)))),
        width);
  }

  private static String binary(char base, String digits) {
    if (base == 'd') {
      return digits.matches("\\d+")
          ? new BigInteger(digits).toString(2)
          : digits.matches("[xz]") ? digits : "";
    }
    int bits = base == 'b' ? 1 : base == 'o' ? 3 : 4;
    StringBuilder binary = new StringBuilder();
    for (int i = 0; i < digits.length(); i++) {
      char digit = digits.charAt(i);
      int value = Character.digit(digit, 1 << bits);
      if (value < 0 && digit < 'x') {
        return "";
      }
      binary.append(
          value < 0
              ? String.valueOf(digit).repeat(bits)
              : Integer.toBinaryString(value | 1 << bits).substring(1));
    }
    return binary.toString();
  }

  /** Extends digits as Verilog does, or cuts off those that say nothing. */
  private static String fit(String digits, int width) {
    if (digits.isEmpty()) {
      return digits;
    }
    String fill = digits.charAt(0) == '1' ? "0" : digits.substring(0, 1);
    int spare = digits.length() - width;
    return spare <= 0
        ? fill.repeat(-spare) + digits
        : digits.startsWith(fill.repeat(spare)) ? digits.substring(spare) : "";
  }
}
