package org.gatewarp.simulator.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.internal.dump.Moving;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.internal.timed.KernelListener;
import org.gatewarp.simulator.internal.timed.KernelStart;
import org.gatewarp.simulator.internal.timed.TimedKernel;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.version.Intervention;

/**
 * A run that its caller takes a cycle or some ticks at a time, and may look into, steer, copy and
 * wind back in between. It takes any netlist, with full timing.
 */
public final class Stepper {
  private final Netlist netlist;
  private final Fragment fragment;
  private final Timetable.Shape shape;
  private final int[] localNets;
  private final List<Intervention> interventions = new ArrayList<>();

  /** Pairs of an input's net and the value that it takes at the next tick. */
  private final IntArrayList moves = new IntArrayList();

  private final Relay relay = new Relay();
  private TimedKernel kernel;
  private KernelListener listener = KernelListener.DEAF;
  private boolean steered;
  private boolean fresh;

  /** The first tick that has not been run or passed. */
  private long time;

  /** All the state before a tick. */
  public record Saved(long time, long[] words) {}

  /** Gives a listener the nets' numbers in the netlist. */
  private final class Relay implements KernelListener {
    @Override
    public boolean watches() {
      return listener.watches();
    }

    @Override
    public void changed(long tick, int change) {
      listener.changed(
          tick,
          Change.of(
              fragment.globalNets()[Change.net(change)], Change.from(change), Change.to(change)));
    }

    @Override
    public void violated(long tick, int net, int check, long slack) {
      listener.violated(tick, fragment.globalNets()[net], check, slack);
    }
  }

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
    kernel = kernelFrom(new Saved(0, new long[0]), false);
  }

  private Stepper(Stepper original) {
    netlist = original.netlist;
    fragment = original.fragment;
    shape = original.shape;
    localNets = original.localNets;
    interventions.addAll(original.interventions);
    kernel = kernelFrom(original.save(), false);
  }

  /** Returns a run that goes on by itself from where this one is. */
  public Stepper copy() {
    return new Stepper(this);
  }

  /** Sets who hears of changes and violations from now on. */
  public void listen(KernelListener other) {
    listener = other;
  }

  public Saved save() {
    if (time > 0 && kernel.now() < time - 1) {
      kernel.beginTick(time - 1, Outbox.NOWHERE);
      kernel.finishTick();
    }
    return new Saved(time, time == 0 ? new long[0] : kernel.save());
  }

  /**
   * Goes back or on to a saved state. {@code undoable} makes the run slower, and lets it {@link
   * #undo}.
   */
  public void restore(Saved saved, boolean undoable) {
    kernel = kernelFrom(saved, undoable);
  }

  private TimedKernel kernelFrom(Saved saved, boolean undoable) {
    time = saved.time;
    fresh = true;
    steered = false;
    moves.clear();
    return new TimedKernel(
        fragment,
        shape,
        new KernelStart(time, saved.words, undoable),
        interventions.toArray(new Intervention[0]),
        relay);
  }

  /** Takes back the ticks from one on. */
  public void undo(long tick) {
    kernel.undo(tick, Outbox.NOWHERE);
    time = tick;
  }

  /** Forgets how to take back the ticks before one. */
  public void commit(long tick) {
    kernel.commit(tick);
  }

  /** Returns how many whole cycles have run. */
  public long cycles() {
    return time / shape.period();
  }

  public long time() {
    return time;
  }

  /** Returns the last tick in which anything was done. */
  public long lastTick() {
    return kernel.now();
  }

  /**
   * Returns a tick before which nothing happens unless an input changes, or {@link Kernel#NEVER}.
   */
  public long nextTick() {
    return fresh || !moves.isEmpty() ? time : kernel.nextTime();
  }

  /** Returns a net's value at the last tick. */
  public byte value(int net) {
    return (byte) Rows.read(kernel.value(localNets[net]));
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
    interventions.addAll(new Intervention(0, cycles(), action, net).onEachNet(netlist));
    steered = true;
  }

  /**
   * Forgets what was to be done to nets from a cycle on. It takes effect at the next {@link
   * #restore}.
   */
  public void dropInterventions(long cycle) {
    interventions.removeIf(each -> each.cycle() >= cycle);
  }

  /** Says that the run is at a tick, if nothing has been done at or after it. */
  public void endAt(long tick) {
    time = kernel.now() < tick && moves.isEmpty() ? tick : time;
  }

  /** Changes an input at a tick, before which all has been run or is quiet. */
  public void drive(long tick, int column, int value) {
    time = tick;
    moves.addAll(localNets[netlist.input(column)], value);
  }

  /** Runs a cycle: the clock edge, unless it is the first, and then these inputs. */
  public void step(byte[] vector) {
    step(vector, new long[0]);
  }

  /** The same, and then some {@link Moving#moves}. */
  public void step(byte[] vector, long[] later) {
    Job.checkLength(cycles() + 1, shape.period());
    long start = time;
    advance(vector, later.length == 0 ? shape.period() : later[0]);
    for (int i = 0; i < later.length; i += 2) {
      drive(start + later[i], (int) later[i + 1] >> 2, (int) later[i + 1] & 3);
      runTo(start + (i + 2 < later.length ? later[i + 2] : shape.period()), Long.MAX_VALUE);
    }
  }

  /**
   * Runs some ticks. The inputs take these values at once, or after the edge if a cycle starts
   * here.
   */
  public void advance(byte[] vector, long ticks) {
    long end = time + ticks;
    if (steered) {
      restore(save(), false);
    }
    while (time < end) {
      long start = time - time % shape.period();
      kernel.beginTick(time, Outbox.NOWHERE);
      if (time == start) {
        kernel.beginCycle(vector, 0);
      }
      for (int column = 0;
          time > start + (start == 0 ? 0 : shape.inputDelay()) && column < vector.length;
          column++) {
        kernel.drive(localNets[netlist.input(column)], vector[column]);
      }
      finishTick();
      runTo(Math.min(end, start + shape.period()), Long.MAX_VALUE);
    }
  }

  private void finishTick() {
    kernel.finishTick();
    fresh = false;
  }

  /** Runs the ticks before one, without new vectors, or until it has made about so many changes. */
  public void runTo(long end, long mostChanges) {
    if (end > time && (fresh || !moves.isEmpty())) {
      kernel.beginTick(time, Outbox.NOWHERE);
      for (int i = 0; i < moves.size(); i += 2) {
        kernel.drive(moves.get(i), moves.get(i + 1));
      }
      moves.clear();
      finishTick();
    }
    kernel.runOn(end, mostChanges);
    time = Math.max(time, Math.min(end, kernel.nextTime()));
  }
}
