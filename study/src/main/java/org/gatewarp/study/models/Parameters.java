package org.gatewarp.study.models;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** A model's parameters, read with their limits. */
record Parameters(Map<String, String> values) {
  /**
   * Ticks in one unit of a model's time, so that the tick an event takes at least is negligible.
   */
  static final double TICKS = 1e6;

  /** Fails on a name that the model does not know. */
  Parameters(Map<String, String> values, String... known) {
    this(values);
    for (String name : values.keySet()) {
      if (!List.of(known).contains(name)) {
        throw new InputException(
            name + " has no effect on this model, which takes " + String.join(", ", known));
      }
    }
  }

  String text(String name, String otherwise) {
    return values.getOrDefault(name, otherwise).strip().toLowerCase(Locale.ROOT);
  }

  int count(String name, int otherwise, int least, int most) {
    String text = text(name, Integer.toString(otherwise));
    if (!text.matches("\\d{1,9}")
        || Integer.parseInt(text) < least
        || Integer.parseInt(text) > most) {
      throw new InputException(
          name
              + " must be a whole number from "
              + least
              + " to "
              + most
              + ", not "
              + Diagnostic.quote(text));
    }
    return Integer.parseInt(text);
  }

  double number(String name, double otherwise, double least, double most) {
    String text = text(name, Double.toString(otherwise));
    if (!text.matches("\\d{0,12}\\.?\\d{1,12}")
        || Double.parseDouble(text) < least
        || Double.parseDouble(text) > most) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%s must be a number from %.0f to %.0f, not %s",
              name,
              least,
              most,
              Diagnostic.quote(text)));
    }
    return Double.parseDouble(text);
  }

  /** Returns a span of the model's time as a delay. */
  static long delay(double units) {
    return Math.max(1, Math.round(units * TICKS));
  }
}
