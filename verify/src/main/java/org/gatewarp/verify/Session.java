package org.gatewarp.verify;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.verify.why.internal.Explainer;
import org.gatewarp.verify.why.internal.History;
import org.gatewarp.verify.why.internal.Tape;

/**
 * A run that can be paused, looked at, cloned and wound back. All its versions advance together. It
 * starts with one, named {@code base}. Only {@link #pause} may be called from another thread.
 */
public final class Session implements AutoCloseable {
  private static final String FIRST = "base";

  private final Netlist netlist;
  private final long period;
  private final Map<String, Version> versions = new LinkedHashMap<>();
  private Version current;
  private volatile boolean pausing;

  private record Version(String name, Tape tape) {
    Stepper run() {
      return tape.run();
    }
  }

  public Session(Netlist netlist, Stimulus stimulus, long period, byte init) {

    if (!stimulus.repeatable()) {
      throw new InputException(
          "a session needs the vectors in a file; a pipe can be read only once");
    }
    this.netlist = netlist;
    this.period = Job.checkPeriod(period);
    current = new Version(FIRST, new Tape(netlist, stimulus, period, init));
    versions.put(FIRST, current);
  }

  /** Returns the number of the next cycle to run. Nets show the end of the one before. */
  public long cycle() {
    return current.run().cycles();
  }

  /**
   * Runs until a condition holds after a cycle, the stimulus ends, or {@link #pause} is called.
   *
   * @return whether the condition held
   */
  public boolean runUntil(Predicate<Session> condition) {
    pausing = false;
    while (!pausing && current.tape.step()) {
      versions.values().forEach(version -> version.tape.seek(cycle()));
      if (condition.test(this)) {
        return true;
      }
    }
    return false;
  }

  /** Runs until a cycle is the next, and says whether it got there. */
  public boolean runTo(long cycle) {
    return cycle() >= cycle || runUntil(session -> session.cycle() == cycle);
  }

  /** Makes a run that is under way return after its current cycle. */
  public void pause() {
    pausing = true;
  }

  /**
   * Goes back, so that an earlier cycle is the next, and forgets what was done to nets from that
   * cycle on. It goes on from a snapshot, so this costs about as much as the distance.
   */
  public void rewind(long cycle) {
    if (cycle < 0 || cycle > cycle()) {
      throw new InputException("can only go back to a cycle from 0 to " + cycle());
    }
    versions.values().forEach(version -> version.tape.rewind(cycle));
  }

  /**
   * Explains a net, a bus or a pin of the current version at the end of the last cycle, as lines of
   * text.
   */
  public List<String> why(String name) {
    int[] nets = Explainer.find(netlist, name);
    if (cycle() == 0) {
      throw new InputException("no cycle has run yet");
    }
    try (History history = new History(current.tape.copy())) {
      Explainer explainer = new Explainer(history);
      return explainer.lines(explainer.explain(nets, cycle() * period - 1));
    }
  }

  /** Returns a net or a bus in the current version, as text, highest bit first. */
  public String bits(String name) {
    return bits(name, current.name);
  }

  /** Returns a net or a bus in any version. */
  public String bits(String name, String version) {
    return named(version).run().bits(netlist.bus(name));
  }

  /** Returns the nets on which the current version and another differ. */
  public List<String> differences(String other) {
    Stepper run = named(other).run();
    return Arrays.stream(netlist.visibleNets())
        .filter(net -> run.value(net) != current.run().value(net))
        .mapToObj(netlist::netName)
        .toList();
  }

  /** Does something to a net of the current version, at the start of the next cycle. */
  public void apply(Intervention.Action action, String name) {
    current.run().intervene(action, name);
  }

  /** Clones the current version, and switches to the clone. */
  public void cloneAs(String name) {
    if (versions.containsKey(name)) {
      throw new InputException("there is already a version " + Diagnostic.quote(name));
    }
    Version clone = new Version(name, current.tape.copy());
    versions.put(name, clone);
    current = clone;
  }

  public void switchTo(String name) {
    current = named(name);
  }

  /** Drops a clone. Its own clones live on. If it was the current version, the base now is. */
  public void drop(String name) {
    if (named(name).name.equals(FIRST)) {
      throw new InputException("the base version cannot be dropped");
    }

    named(name).tape.close();
    versions.remove(name);
    current = current.name.equals(name) ? named(FIRST) : current;
  }

  public String current() {
    return current.name;
  }

  /** Returns the names of the versions, oldest first. */
  public List<String> versions() {
    return List.copyOf(versions.keySet());
  }

  private Version named(String name) {
    Version version = versions.get(name);
    if (version == null) {
      throw new InputException(
          "there is no version " + Diagnostic.quote(name) + "; there are " + versions());
    }
    return version;
  }

  @Override
  public void close() {
    versions.values().forEach(version -> version.tape.close());
  }
}
