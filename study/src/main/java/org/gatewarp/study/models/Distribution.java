package org.gatewarp.study.models;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** A distribution of times, such as {@code normal 150 15}. Draws are cut off at 0. */
record Distribution(String shape, double first, double second) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?:(fixed|exponential|poisson)|(normal|uniform)\\s+(\\d{1,6}(?:\\.\\d+)?))\\s+(\\d{1,6}(?:\\.\\d+)?)");

  static Distribution parse(String name, String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new InputException(
          name
              + " must be fixed T, exponential MEAN, poisson MEAN, normal MEAN VARIANCE or uniform"
              + " LOW HIGH, not "
              + Diagnostic.quote(text));
    }
    double last = Double.parseDouble(parts.group(4));
    return parts.group(1) != null
        ? new Distribution(parts.group(1), last, 0)
        : new Distribution(parts.group(2), Double.parseDouble(parts.group(3)), last);
  }

  double draw(java.util.random.RandomGenerator random) {
    return switch (shape) {
      case "exponential" -> first * random.nextExponential();
      case "normal" -> Math.max(0, random.nextGaussian(first, Math.sqrt(second)));
      case "uniform" -> first + (second - first) * random.nextDouble();
      case "poisson" -> {
        // How many arrivals at rate 1 fit in the mean.
        int count = 0;
        for (double time = random.nextExponential();
            time < first;
            time += random.nextExponential()) {
          count++;
        }
        yield count;
      }
      default -> first;
    };
  }
}
