package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.List;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.version.Intervention;

/**
 * What a {@code TimedKernel} is told of its run.
 *
 * @param inputDelay how long after the start of a cycle its vector is applied
 * @param init what storage holds at time 0
 * @param undoable whether any tick may have to be taken back
 * @param choice {@link KernelChoice#EVENTS} keeps it from the level loop
 * @param interventions forces and flips, in the order of their cycles
 */
public record KernelSettings(
    long period,
    long inputDelay,
    byte init,
    boolean undoable,
    KernelChoice choice,
    List<Intervention> interventions) {
  /** Returns those of a worker's share of a run. */
  public static KernelSettings of(
      Timetable.Shape shape,
      boolean undoable,
      KernelChoice choice,
      List<Intervention> interventions) {
    return new KernelSettings(
        shape.period(),
        shape.inputDelay(),
        shape.init(),
        undoable,
        choice,
        List.copyOf(interventions));
  }
}
