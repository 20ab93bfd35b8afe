package org.gatewarp.simulator.run.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.vectors.internal.Moving;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.internal.TimedKernel;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Snapshots;
import org.gatewarp.simulator.kernel.timed.testbench.internal.HeldStorage;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * A run that its caller takes a cycle or some ticks at a time, and may look into, steer, copy and
 * wind back in between. It takes any netlist.
 */
public final class Stepper {
  private final Netlist netlist;
  private final Fragment fragment;
  private final Timetable.Shape shape;
  private final CompiledDesign design;

  private final List<Intervention> interventions = new ArrayList<>();

  private final Relay relay = new Relay();
  private TimedKernel kernel;
  private KernelListener listener = KernelListener.DEAF;
  private KernelSettings settings;
  private @Nullable NetCounts counts;

  /** The first tick that has not been run or passed. */
  private long time;

  /** Gives a listener the nets' numbers in the netlist. */
  private final class Relay implements KernelListener {
    @Override
    public boolean watches() {
      return listener.watches();
    }

    @Override
    public boolean wants(int net) {
      return listener.wants(fragment.globalNets()[net]);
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
    this(netlist, period, init, /* undoable= */ false, /* skips= */ false);
  }

  /**
   * The same. {@code undoable} makes the run a little slower, and lets it {@link #undo}. With
   * {@code skips} it times only what its listener can observe, and cannot count, be steered or be
   * looked into.
   */
  public Stepper(Netlist netlist, long period, byte init, boolean undoable, boolean skips) {
    this.netlist = netlist;
    Job job = Job.brief(netlist, Job.checkPeriod(period), init, false);
    Layout layout = Slicer.whole(job, job.beginning());
    fragment = layout.fragments(0).get(0);
    shape = layout.shape(0, period, false, init);

    design = new CompiledDesign(fragment);
    settings = KernelSettings.of(shape, undoable, KernelChoice.AUTO, interventions).skipping(skips);
    kernel = new TimedKernel(design, settings, Snapshots.opening(design, 0, init), relay);
  }

  private Stepper(Stepper original, boolean skips) {
    netlist = original.netlist;
    fragment = original.fragment;
    shape = original.shape;

    interventions.addAll(original.interventions);
    design = original.design;
    time = original.time;
    settings = KernelSettings.of(shape, false, KernelChoice.AUTO, interventions).skipping(skips);
    kernel = new TimedKernel(design, settings, original.save(), relay);
  }

  /** Returns a run that goes on by itself from where this one is. */
  public Stepper copy() {
    return copy(/* skips= */ false);
  }

  /** The same, which with {@code skips} times only what its listener can observe. */
  public Stepper copy(boolean skips) {
    return new Stepper(this, skips);
  }

  /** Sets who hears of changes and violations from now on. */
  public void listen(KernelListener other) {
    listener = other;
  }

  public KernelState save() {
    return kernel.save(time);
  }

  /** Goes back or on to a saved state. */
  public void restore(KernelState saved) {
    KernelSettings wanted =
        KernelSettings.of(shape, settings.undoable(), KernelChoice.AUTO, interventions)
            .skipping(settings.skips());
    time = saved.time();
    if (wanted.equals(settings)) {
      kernel.restore(saved);
    } else {
      settings = wanted;
      kernel = new TimedKernel(design, settings, saved, relay);
    }
  }

  /**
   * Has it time only what its listener can observe from here on, or all again. Its changes start
   * from 0.
   */
  public void skip(boolean skips) {
    KernelState state = save();
    kernel.flushCounts();
    settings = settings.skipping(skips);
    kernel = new TimedKernel(design, settings, state, relay);
  }

  /** Goes to the values of a {@link Snapshot} that was taken before a tick. */
  public void restore(byte[] snapshot, long tick) {
    restore(Snapshots.of(design, new Snapshot(1, snapshot), tick));
  }

  /** Returns the values of a {@link Snapshot} of where it is. */
  public byte[] snapshot() {
    return Snapshots.values(design, save());
  }

  /** Returns how many changes it has made and not taken back. */
  public long changes() {
    return kernel.changes();
  }

  /** Returns how much it has timed before a tick. */
  public TimedShare timedShare(long tick) {
    return kernel.timedShare(tick);
  }

  /** Has the nets' changes counted afresh from now on, or no longer. */
  public void count(boolean wanted) {
    counts = wanted ? new NetCounts(fragment.nets()) : null;
    kernel.countInto(counts, 0);
  }

  /** Returns a copy of those counts, by the nets' numbers in the netlist. */
  public NetCounts counts() {
    kernel.flushCounts();
    NetCounts copy = new NetCounts(fragment.nets());
    for (int net = 0; net < fragment.nets(); net++) {
      copy.add(fragment.globalNets()[net], requireNonNull(counts).words(), net);
    }
    return copy;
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
    return kernel.lastTick();
  }

  /**
   * Returns a tick before which nothing happens unless an input changes, or {@link Kernel#NEVER}.
   */
  public long nextTick() {
    return kernel.nextTime();
  }

  public HeldStorage held() {
    return kernel.held();
  }

  /** Returns a net's value at the last tick. */
  public byte value(int net) {
    return (byte) Rows.read(kernel.value(design.localNet(net)));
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
    interventions.addAll(
        new Intervention(0, (time + shape.period() - 1) / shape.period(), action, net)
            .onEachNet(netlist));
  }

  /** The same for the net or the bus with a name, which must be storage if it is to be flipped. */
  public void intervene(Intervention.Action action, String name) {
    int[] nets = netlist.bus(name);
    for (int net : nets) {
      if (action == Intervention.Action.FLIP && !Intervention.canFlip(netlist, net)) {
        throw new InputException(Diagnostic.quote(netlist.netName(net)) + " is not a flip-flop");
      }
    }
    Arrays.stream(nets).forEach(net -> intervene(action, net));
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
    time = kernel.lastTick() < tick && kernel.nextTime() >= tick ? tick : time;
  }

  /** Changes an input at a tick, before which all has been run or is quiet. */
  public void drive(long tick, int column, int value) {
    time = tick;
    kernel.drive(tick, design.localNet(netlist.input(column)), value);
  }

  /** Says that the next inputs come after those so far, though in the same tick. */
  public void endWave() {
    kernel.endWave(time);
  }

  /** Runs a cycle: the clock edge, unless it is the first, and then these inputs. */
  public void step(byte[] vector) {
    step(vector, new long[0]);
  }

  /** The same, and then some {@link Moving#moves}. */
  public void step(byte[] vector, long[] later) {
    Job.checkLength(cycles() + 1, shape.period());
    long end = time + shape.period();
    steer();
    kernel.beginCycle(time, vector, 0);
    for (int i = 0; i < later.length; i += 2) {
      kernel.drive(
          time + later[i],
          design.localNet(netlist.input((int) later[i + 1] >> 2)),
          (int) later[i + 1] & 3);
    }
    runTo(end, Long.MAX_VALUE);
  }

  /**
   * Has the interventions so far take effect. The kernel's forces are fixed, so new ones call for a
   * new kernel.
   */
  public void steer() {
    if (interventions.size() != settings.interventions().size()) {
      restore(save());
    }
  }

  /**
   * Runs some ticks. The inputs take these values at once, or after the edge if a cycle starts
   * here.
   */
  public void advance(byte[] vector, long ticks) {
    long end = time + ticks;
    steer();
    while (time < end) {
      long start = time - time % shape.period();
      if (time == start) {
        kernel.beginCycle(time, vector, 0);
      }
      // Until the edge has acted, the new values wait with those that the cycle began with.
      long due = Math.max(time, start == 0 ? 0 : start + shape.inputDelay());
      for (int column = 0; time > start && column < vector.length; column++) {
        kernel.drive(due, design.localNet(netlist.input(column)), vector[column]);
      }
      runTo(Math.min(end, start + shape.period()), Long.MAX_VALUE);
    }
  }

  /** Runs the ticks before one, without new vectors, or until it has made about so many changes. */
  public long runTo(long end, long mostChanges) {
    long changes = kernel.runTo(end, mostChanges, Outbox.NOWHERE);
    time = Math.max(time, Math.min(end, kernel.nextTime()));
    return changes;
  }
}
