package org.gatewarp.simulator.run;

import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.kernel.cluster.ClusterKernel;
import org.gatewarp.simulator.kernel.gate.GateKernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;

/** A worker's fragments of a circuit, and what sort of LPs they make. */
public record LogicLoad(
    Fragment[] fragments, Lps lps, KernelChoice choice, Timetable.Shape shape, long firstCycle)
    implements Load {

  /** The sorts of LP. */
  public enum Lps {
    GATES,
    TICK_CLUSTERS,
    EDGE_CLUSTERS
  }

  /** Returns the load of one worker of a layout. */
  public static LogicLoad of(
      Job job, Layout layout, int worker, Lps lps, KernelChoice choice, long cycle) {
    return new LogicLoad(
        layout.fragments(worker).toArray(new Fragment[0]),
        lps,
        choice,
        layout.shape(worker, job.period(), job.waves()),
        cycle);
  }

  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    Timetable timetable = new Timetable(shape);
    return lps == Lps.GATES
        ? new GateKernel(fragments[0], timetable, firstCycle, ledger)
        : new ClusterKernel(
            worker, fragments, lps == Lps.EDGE_CLUSTERS, choice, timetable, firstCycle, ledger);
  }
}
