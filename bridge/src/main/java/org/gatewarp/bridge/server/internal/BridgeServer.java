package org.gatewarp.bridge.server.internal;

import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.internal.Recording;

/**
 * The simulator's side of a bridge. A step brings changes of input slots, each {@code slot << 2 |
 * value}. Its answer has the time at which to step again, a count, and that many changes of output
 * slots, each after its time. It replaces the last answer, since inputs may have cancelled what
 * that foretold.
 */
public final class BridgeServer implements Speculation.Outputs {
  private static final long STARTS_GROUP = 1L << 62;

  private final BridgeChannel channel;
  private final BridgeModule module;
  private final Speculation run;

  /** The power of ten of a second that Icarus counts in. */
  private final int exponent;

  private final IntObjectHashMap<IntArrayList> slotsOfNets = new IntObjectHashMap<>();

  /**
   * The changes that have not been applied, in the order of their groups. A tick has a group for
   * the clocks of black boxes and then one for the rest, so that a box samples its old inputs.
   */
  private final LongArrayList groups = new LongArrayList();

  private final IntArrayList changes = new IntArrayList();
  private final IntArrayList inputs = new IntArrayList();
  private final LongArrayList answer = new LongArrayList();

  /**
   * No input can take effect before this tick: what Icarus has seen stands, and each of its moments
   * follows the last.
   */
  private long earliest;

  public BridgeServer(
      Netlist netlist, BridgeModule module, BridgeChannel channel, byte init, Recording recording) {
    this.channel = channel;
    this.module = module;
    exponent = (int) channel.time();
    for (int slot = 0; slot < module.outputColumns.size(); slot++) {
      int column = module.outputColumns.get(slot);
      if (column >= 0) {
        slotsOfNets.getIfAbsentPut(netlist.output(column), IntArrayList::new).add(slot);
      }
    }
    run = new Speculation(netlist, init, recording, this);
  }

  @Override
  public void changed(long time, int net, int value) {
    IntArrayList slots = slotsOfNets.get(net);
    for (int i = 0; slots != null && i < slots.size(); i++) {
      add(time, slots.get(i), value);
    }
  }

  private void add(long tick, int slot, int value) {
    long group = 2 * tick + (module.clocks.get(slot) ? 0 : 1);
    int at = groups.size();
    while (at > 0 && groups.get(at - 1) > group) {
      at--;
    }
    groups.addAtIndex(at, group);
    changes.addAtIndex(at, slot << 2 | value);
  }

  @Override
  public void dropFrom(long time) {
    while (!groups.isEmpty() && groups.getLast() / 2 >= time) {
      groups.removeAtIndex(groups.size() - 1);
      changes.removeAtIndex(changes.size() - 1);
    }
  }

  /** Serves until the testbench is over, and says whether it ended in order. */
  public boolean serve() {
    int kind = channel.receive();
    for (; kind == BridgeChannel.STEP; kind = channel.receive()) {
      step();
    }
    if (kind != BridgeChannel.CLOSED) {
      earliest = Math.max(earliest, Ticks.ofTime(channel.time(), exponent) + 1);
    }
    run.catchUp(earliest);
    return kind != BridgeChannel.CLOSED;
  }

  /** Returns the first tick that is not part of the run, once that is over. */
  public long end() {
    return earliest;
  }

  public long stragglers() {
    return run.stragglers();
  }

  private void step() {
    long tick = Ticks.ofTime(channel.time(), exponent);
    int applied = channel.applied();
    earliest =
        Math.max(Math.max(earliest, tick), applied == 0 ? 0 : groups.get(applied - 1) / 2 + 1);
    for (int i = applied; i < groups.size(); i++) {
      groups.set(i - applied, groups.get(i));
      changes.set(i - applied, changes.get(i));
    }
    for (int i = 0; i < applied; i++) {
      groups.removeAtIndex(groups.size() - 1);
      changes.removeAtIndex(changes.size() - 1);
    }
    inputs.clear();
    for (int i = 0; i < channel.count(); i++) {
      int column = module.inputColumns.get((int) (channel.word(i) >> 2));
      if (column >= 0) {
        inputs.add(column << 2 | (int) (channel.word(i) & 3));
      }
    }
    if (inputs.isEmpty()) {
      run.catchUp(earliest);
    } else {
      run.drive(earliest, inputs);
      earliest = run.lastInput() + 1;
    }
    answer(
        run.runAhead(
            Math.max(Math.max(earliest, tick + 1), Ticks.ofTime(channel.time() + 1, exponent))));
  }

  private void answer(long resume) {
    answer.clear();
    answer.add(resume > Job.END_OF_TIME ? Long.MAX_VALUE : Ticks.toTime(resume, exponent));
    answer.add(groups.size());
    for (int i = 0; i < groups.size(); i++) {
      answer.add(Ticks.toTime(groups.get(i) / 2, exponent));
      answer.add(
          changes.get(i) | (i == 0 || groups.get(i) != groups.get(i - 1) ? STARTS_GROUP : 0));
    }
    channel.send(answer);
  }
}
