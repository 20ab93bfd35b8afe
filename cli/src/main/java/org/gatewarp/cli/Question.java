package org.gatewarp.cli;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.run.Job;

/**
 * A net, a bus or a pin at a moment of a run: in a cycle, as its outputs are sampled, or else at a
 * tick.
 */
record Question(String net, boolean inCycle, long when) {
  /** Returns the question about the pin that moved too close to an edge. */
  static Question of(Violation violation) {
    String[] words = violation.check().split(" to ", 2)[0].split(" ", -1);
    return new Question(
        violation.instance() + "/" + words[words.length - 1], false, violation.time());
  }

  long tick(Netlist netlist, Stimulus stimulus, long period) {
    if (!inCycle) {
      return when;
    }
    Usage.reject(when < 0 || when >= Job.END_OF_TIME / period, "there is no cycle " + when);
    return stimulus instanceof TimedStimulus timed
        ? timed.sampleTime(netlist, when)
        : (when + 1) * period - 1;
  }

  /** Returns the command that asks it, with the words that describe a run. */
  String command(List<String> run) {
    List<String> words = new ArrayList<>(List.of("gatewarp", "why"));
    words.addAll(run);
    words.addAll(net.startsWith("-") ? List.of("--net=" + net) : List.of("--net", net));
    words.addAll(List.of(inCycle ? "--cycle" : "--time", Long.toString(when)));
    return ShellWords.join(words);
  }
}
