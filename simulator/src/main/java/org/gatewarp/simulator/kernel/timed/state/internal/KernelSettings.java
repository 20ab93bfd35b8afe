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
 * @param skips whether it may skip the timing that nothing observes
 */
public record KernelSettings(
    long period,
    long inputDelay,
    byte init,
    boolean undoable,
    KernelChoice choice,
    List<Intervention> interventions,
    boolean skips) {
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
        List.copyOf(interventions),
        /* skips= */ false);
  }

  /** Returns the same for a whole design whose changes nobody counts. */
  public KernelSettings skipping(boolean allowed) {
    return new KernelSettings(period, inputDelay, init, undoable, choice, interventions, allowed);
  }

  /** Returns those of the part that stays timed when the rest is skipped. */
  public KernelSettings ofCones() {
    return new KernelSettings(
        period, inputDelay, init, /* undoable= */ false, choice, interventions, /* skips= */ false);
  }
}
