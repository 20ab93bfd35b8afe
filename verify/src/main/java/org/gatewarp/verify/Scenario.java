package org.gatewarp.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.version.Intervention;

/**
 * A version of a run that departs from the base.
 *
 * @param steps in the order of their cycles
 * @param stimuli other vectors, by the cycle that their first one is for
 */
public record Scenario(String name, List<Step> steps, NavigableMap<Long, Stimulus> stimuli) {
  /** What is done to a net at the start of a cycle. */
  public record Step(long cycle, Intervention.Action action, int net) {
    Intervention in(int version) {
      return new Intervention(version, cycle, action, net);
    }
  }

  /** Returns the last cycle in which it does anything. */
  public long lastCycle() {
    return Math.max(
        steps.isEmpty() ? 0 : steps.get(steps.size() - 1).cycle,
        stimuli.isEmpty() ? 0 : stimuli.lastKey());
  }

  /**
   * Reads a file of lines {@code NAME CYCLE ACTION}.
   *
   * @throws InputException with its errors
   */
  public static List<Scenario> read(Path file, Netlist netlist) {
    return ScenarioReader.read(file, netlist);
  }
}
