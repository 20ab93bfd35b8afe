package org.gatewarp.simulator.reference;

/** The cells of a {@link Chip} on the characters 0, 1 and x. It shares no code with the product. */
public final class PlainCells {
  /** The level of a clock that has been x from the start. */
  static final char UNSEEN = '?';

  private PlainCells() {}

  public static char not(char a) {
    return a == 'x' ? 'x' : a == '0' ? '1' : '0';
  }

  static char and(char a, char b) {
    return a == '0' || b == '0' ? '0' : a == b ? a : 'x';
  }

  static char xor(char a, char b) {
    return b == 'x' ? 'x' : mux(a, not(b), b);
  }

  static char mux(char selector, char whenOne, char whenZero) {
    return selector == '1' || whenOne == whenZero ? whenOne : selector == '0' ? whenZero : 'x';
  }

  /** Returns the outputs. What is stored is the value and its inverse. */
  static String outputs(String type, String pins, String stored) {
    char a = pins.charAt(0);
    char b = pins.charAt(Math.min(1, pins.length() - 1));
    return switch (type) {
      case "BUF" -> "" + a;
      case "INV" -> "" + not(a);
      case "AND" -> "" + and(a, b);
      case "NAND" -> "" + not(and(a, b));
      case "OR" -> "" + not(and(not(a), not(b)));
      case "XOR" -> "" + xor(a, b);
      case "SIX", "SEVEN", "SIXTEEN" -> {
        char sum = xor(and(a, b), not(and(not(pins.charAt(2)), not(pins.charAt(3)))));
        for (char pin : pins.substring(4).toCharArray()) {
          sum = xor(sum, pin);
        }
        yield "" + sum;
      }
      case "MUX" -> "" + mux(a, b, pins.charAt(2));
      case "GATE" -> "" + and(a, stored.charAt(0));
      default -> stored;
    };
  }

  static char level(String type, char clock, char was) {
    char level = type.matches("FALL|GATE") ? not(clock) : clock;
    return was == UNSEEN && level == 'x' ? UNSEEN : level;
  }

  /** Returns whether a flip-flop takes its data, as 0, 1 or x. */
  static char edge(char was, char level) {
    return was == UNSEEN || was == level ? '0' : and(not(was), level);
  }

  static String take(char whether, char data, String stored) {
    return choose(whether == UNSEEN ? '0' : whether, "" + data + not(data), stored);
  }

  static String reset(String pins, String stored) {
    String padded = pins + "11";
    char clear = not(padded.charAt(2));
    char preset = not(padded.charAt(3));
    return choose(clear, choose(preset, "00", "01"), choose(preset, "10", stored));
  }

  private static String choose(char selector, String whenOne, String whenZero) {
    return ""
        + mux(selector, whenOne.charAt(0), whenZero.charAt(0))
        + mux(selector, whenOne.charAt(1), whenZero.charAt(1));
  }
}
