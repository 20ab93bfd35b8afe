package org.gatewarp.simulator.epoch;

import java.util.ArrayList;
import java.util.List;

/** The epochs that a worker has been granted and has not yet answered. */
public final class Timetable {
  private final Shape shape;
  private final List<Draft> drafts = new ArrayList<>();

  /**
   * The size of a worker's epochs and results.
   *
   * @param inputs the width of a vector
   * @param samples how many outputs this worker samples
   * @param nets how many nets it holds
   * @param waves whether it reports every change
   */
  public record Shape(long period, int inputs, int samples, int nets, boolean waves) {}

  public Timetable(Shape shape) {
    this.shape = shape;
  }

  public long period() {
    return shape.period;
  }

  public boolean waves() {
    return shape.waves;
  }

  public void grant(Epoch epoch) {
    drafts.add(new Draft(epoch, shape));
  }

  /** Returns the draft of the epoch that holds a time which is granted and not yet answered. */
  public Draft at(long time) {
    int index = 0;
    while (drafts.get(index).end() <= time) {
      index++;
    }
    return drafts.get(index);
  }

  public Draft oldest() {
    return drafts.get(0);
  }

  /** Ends the oldest epoch. */
  public Results finishOldest() {
    return drafts.remove(0).finish();
  }
}
