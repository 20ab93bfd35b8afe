package org.gatewarp.simulator.run;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.kernel.NotimeKernel;
import org.gatewarp.simulator.kernel.cluster.Cluster;
import org.gatewarp.simulator.kernel.cluster.ClusterKernel;
import org.gatewarp.simulator.kernel.cluster.DelayCluster;
import org.gatewarp.simulator.kernel.cluster.EdgeCluster;
import org.gatewarp.simulator.kernel.cluster.TickCluster;
import org.gatewarp.simulator.kernel.gate.GateKernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.version.Intervention;

/**
 * A worker's fragments of a circuit, and what sort of LPs they make.
 *
 * @param interventions forces and flips, which only clusters with explicit clocks take
 * @param branches for gate LPs, how many branch LPs each net of the fragment feeds there; or empty
 */
@API(status = API.Status.INTERNAL)
public record LogicLoad(
    Fragment[] fragments,
    Lps lps,
    KernelChoice choice,
    Timetable.Shape shape,
    long firstCycle,
    Intervention[] interventions,
    int[] branches)
    implements Load {
  /** Makes one without branch LPs. */
  public LogicLoad(
      Fragment[] fragments,
      Lps lps,
      KernelChoice choice,
      Timetable.Shape shape,
      long firstCycle,
      Intervention[] interventions) {
    this(fragments, lps, choice, shape, firstCycle, interventions, new int[0]);
  }

  /** Returns the same gate LPs, with an LP for each branch of the whole circuit's nets. */
  public LogicLoad withBranches(Circuit whole) {
    Fragment own = fragments[0];
    int[] counts = new int[own.nets()];
    Arrays.setAll(
        counts,
        net -> whole.fanoutCount(own.globalNets()[net]) > 1 ? own.circuit().fanoutCount(net) : 0);
    return new LogicLoad(fragments, lps, choice, shape, firstCycle, interventions, counts);
  }

  /** Makes one without forces or flips. */
  public LogicLoad(
      Fragment[] fragments, Lps lps, KernelChoice choice, Timetable.Shape shape, long firstCycle) {
    this(fragments, lps, choice, shape, firstCycle, new Intervention[0]);
  }

  /** The sorts of LP. */
  public enum Lps {
    GATES,
    TICK_CLUSTERS,
    EDGE_CLUSTERS,
    /** Clusters whose clocks are nets, with unit or real delays. */
    DELAY_CLUSTERS,
    /** Gates that are not synchronized within a cycle. */
    NOTIME;

    /** Returns the fastest sort of cluster that is exact for a job and a layout. */
    public static Lps clustersFor(Job job, Layout layout) {
      return of(
          Choices.kernel(
              job, Choices.Wish.CLUSTERS, Choices.Cut.of(layout), KernelChoice.AUTO, line -> {}));
    }

    /** Returns the sort of LP that holds a kernel. */
    public static Lps of(Choices.Kernel kernel) {
      return switch (kernel) {
        case GATES -> GATES;
        case LEVELS, TIMED_EVENTS -> DELAY_CLUSTERS;
        case WHOLE_CYCLES -> EDGE_CLUSTERS;
        case TICKS -> TICK_CLUSTERS;
      };
    }
  }

  /** Returns the loads of all the workers of a layout. */
  public static List<LogicLoad> forAll(
      Job job, Layout layout, Lps lps, KernelChoice choice, long cycle) {
    return IntStream.range(0, layout.workers())
        .mapToObj(worker -> of(job, layout, worker, lps, choice, cycle))
        .toList();
  }

  /** Returns the load of one worker of a layout. */
  public static LogicLoad of(
      Job job, Layout layout, int worker, Lps lps, KernelChoice choice, long cycle) {
    return new LogicLoad(
        layout.fragments(worker).toArray(new Fragment[0]),
        lps,
        choice,
        layout.shape(worker, job.period(), job.waves(), job.init()).observing(job.observation()),
        cycle,
        job.interventions().toArray(new Intervention[0]));
  }

  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    Timetable timetable = new Timetable(shape);
    Function<Fragment, Cluster> cluster =
        fragment ->
            switch (lps) {
              case EDGE_CLUSTERS ->
                  new EdgeCluster(fragment, timetable, firstCycle, ledger, choice);
              case DELAY_CLUSTERS ->
                  new DelayCluster(
                      new CompiledDesign(fragment),
                      KernelSettings.of(
                          shape, fragment.imports() > 0, choice, List.of(interventions)),
                      null,
                      timetable,
                      firstCycle,
                      ledger);
              default -> new TickCluster(fragment, timetable, firstCycle, ledger);
            };
    return switch (lps) {
      case GATES -> new GateKernel(fragments[0], branches, timetable, firstCycle, ledger);
      case NOTIME -> new NotimeKernel(fragments[0], timetable, firstCycle, ledger);
      default -> new ClusterKernel(worker, fragments, cluster, timetable, ledger);
    };
  }
}
