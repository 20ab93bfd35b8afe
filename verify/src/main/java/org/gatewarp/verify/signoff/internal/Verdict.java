package org.gatewarp.verify.signoff.internal;

import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * What sign-off says of one corner. The names of these fields, in lower case with underscores, are
 * the keys of a stored format. A figure that no test has measured is null.
 *
 * @param error why it could not be judged, if so
 * @param unknownStorage how much storage was x throughout every simulation, and so was not compared
 * @param slacks those of each instance that the tests have put to any test
 * @param worstPaths the slowest that any test could use
 * @param power in watts
 */
public record Verdict(
    String name,
    boolean passed,
    @Nullable String error,
    long violations,
    long waived,
    @Nullable Long setupSlackPs,
    @Nullable Long holdSlackPs,
    @Nullable Long leastPeriodPs,
    @Nullable FirstDifference firstDifference,
    long cycles,
    long unknownStorage,
    List<Test> tests,
    List<Cause> causes,
    List<Waived> waivers,
    List<WorstPath> worstPaths,
    @Nullable Map<String, Double> power,
    List<InstanceSlack> slacks) {

  /** One test at this corner, with a line for each thing that is wrong. */
  public record Test(String name, boolean passed, List<String> problems) {}

  /**
   * The storage or the output that first differs from the run without delays.
   *
   * @param timePs the end of the cycle in which it does
   * @param others how much else differs in that cycle
   * @param cause late, lost, early, slow or other
   * @param dataPath a table with its header, as is the next
   */
  public record FirstDifference(
      String instance,
      long timePs,
      String test,
      String expected,
      String actual,
      int others,
      String cause,
      String explanation,
      @Nullable Long launchClockPs,
      @Nullable Long captureClockPs,
      List<List<String>> dataPath,
      List<List<String>> clockPath,
      String waveform,
      String why) {
    /** Returns what differs, in words. */
    public String headline() {
      return Diagnostic.printable(instance)
          + " is "
          + actual
          + " at "
          + Ticks.inNanoseconds(timePs)
          + ", and "
          + expected
          + " without SDF"
          + (others == 0 ? "" : "; " + others + " more differ in that cycle");
    }
  }

  /**
   * Violations with one cause.
   *
   * @param input the port that broke the checks, or null for storage
   */
  public record Cause(
      String check,
      @Nullable String input,
      long violations,
      int instances,
      List<String> firstInstances,
      String worst,
      String why) {
    /** Returns it in words. */
    public String headline() {
      return violations
          + " "
          + check
          + " violation"
          + (violations == 1 ? "" : "s")
          + " at "
          + instances
          + " instance"
          + (instances == 1 ? "" : "s")
          + ", from "
          + (input == null ? "storage" : "input " + Diagnostic.printable(input));
    }
  }

  /** A waiver, and how many violations it has covered. */
  public record Waived(String waiver, String reason, long violations) {}

  /**
   * The slowest path into some storage.
   *
   * @param periodPs the shortest period that it allows
   * @param usedPeriodPs the same of the slowest path there that a test used
   */
  public record WorstPath(
      String instance,
      long periodPs,
      boolean used,
      @Nullable Long usedPeriodPs,
      List<List<String>> path) {}

  /** The least slacks of one instance. */
  public record InstanceSlack(String instance, @Nullable Long setupPs, @Nullable Long holdPs) {}

  /** Returns that of a corner which could not be judged. */
  public static Verdict failed(String name, String error) {
    return new Verdict(
        name, false, error, 0, 0, null, null, null, null, 0, 0, List.of(), List.of(), List.of(),
        List.of(), null, List.of());
  }
}
