package org.gatewarp.simulator.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.internal.timed.KernelListener;
import org.gatewarp.simulator.internal.timed.TimedKernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.version.Intervention;

/**
 * A run that its caller takes a cycle at a time, and may look into, steer and copy in between. It
 * takes any netlist, with full timing.
 */
public final class Stepper {
  private final Netlist netlist;
  private final Fragment fragment;
  private final Timetable.Shape shape;
  private final int[] localNets;
  private final List<Intervention> interventions = new ArrayList<>();
  private final KernelListener listener;
  private TimedKernel kernel;
  private boolean steered;
  private long cycles;

  /** Starts before cycle 0. */
  public Stepper(Netlist netlist, long period, byte init) {
    this.netlist = netlist;
    Job job = Job.brief(netlist, Job.checkPeriod(period), init, false);
    Layout layout = Slicer.whole(job, job.beginning());
    fragment = layout.fragments(0).get(0);
    shape = layout.shape(0, period, false, init);
    localNets = new int[fragment.nets()];
    IntStream.range(0, localNets.length)
        .forEach(net -> localNets[fragment.globalNets()[net]] = net);
    listener = KernelListener.DEAF;
    kernel = kernelFrom(new long[0]);
  }

  private Stepper(Stepper original) {
    netlist = original.netlist;
    fragment = original.fragment;
    shape = original.shape;
    localNets = original.localNets;
    listener = original.listener;
    interventions.addAll(original.interventions);
    cycles = original.cycles;
    kernel = kernelFrom(original.kernel.save());
  }

  private TimedKernel kernelFrom(long[] saved) {
    return new TimedKernel(
        fragment, shape, cycles, saved, interventions.toArray(new Intervention[0]), listener);
  }

  /** Returns a run that goes on by itself from where this one is. */
  public Stepper copy() {
    return new Stepper(this);
  }

  /** Returns how many cycles have run. */
  public long cycles() {
    return cycles;
  }

  /** Returns a net's value at the end of the last cycle. */
  public byte value(int net) {
    return kernel.value(localNets[net]);
  }

  /** Returns some nets as text of 0, 1 and x, the last one first. */
  public String bits(int[] nets) {
    byte[] values = new byte[nets.length];
    IntStream.range(0, nets.length)
        .forEach(bit -> values[nets.length - 1 - bit] = value(nets[bit]));
    return Logic.text(values);
  }

  /** Does something to a net at the start of the next cycle. */
  public void intervene(Intervention.Action action, int net) {
    interventions.addAll(new Intervention(0, cycles, action, net).onEachNet(netlist));
    steered = true;
  }

  /** Runs a cycle: the clock edge, unless it is the first, and then these inputs. */
  public void step(byte[] vector) {
    Job.checkLength(cycles + 1, shape.period());
    if (steered) {
      kernel = kernelFrom(kernel.save());
      steered = false;
    }
    long start = cycles++ * shape.period();
    long last = start + shape.period() - 1;
    kernel.beginTick(start, Outbox.NOWHERE);
    kernel.beginCycle(vector, 0);
    kernel.finishTick();
    for (long time = start; time < last; ) {
      time = Math.min(last, kernel.nextTime());
      kernel.beginTick(time, Outbox.NOWHERE);
      kernel.finishTick();
    }
  }
}
