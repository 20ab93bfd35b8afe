package org.gatewarp.simulator.kernel;

import java.util.function.IntUnaryOperator;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Readers;
import org.gatewarp.simulator.schedule.Allowance;

/**
 * Rao et al.'s unsynchronized simulation, for logic: events run in the order of their arrival, and
 * nothing is saved or rolled back. Loop-free logic settles to the same values in any order, so the
 * workers meet only at clock edges. Virtual time stands still within a cycle, which turns the GVT
 * token into the detector of its end.
 */
@API(status = API.Status.INTERNAL)
public final class NotimeKernel implements Kernel {
  private final Fragment fragment;
  private final Timetable timetable;
  private final Ledger ledger;
  private final Readers readers;
  private final int[] flipFlopInputs;
  private final byte[] values;
  private final byte[] captured;
  private final IntUnaryOperator valueOfNet;
  private final long period;
  private final long firstCycle;

  /** The gates to evaluate, first in, first out, each at most once. */
  private final int[] ring;

  private final boolean[] queued;

  /** Changes of imports, as {@link Change}s, that a faster worker sent for the next cycle. */
  private final IntArrayList early = new IntArrayList();

  private int head;
  private int size;
  private long nextCycle;
  private long sampledCycles;

  public NotimeKernel(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    this.fragment = fragment;
    this.timetable = timetable;
    this.ledger = ledger;
    this.firstCycle = firstCycle;
    period = timetable.period();
    nextCycle = firstCycle;
    sampledCycles = firstCycle;
    readers = Readers.of(fragment.circuit(), Kind::isGate);
    flipFlopInputs = fragment.flipFlopInputs();
    captured = new byte[flipFlopInputs.length];
    values = new byte[fragment.nets()];
    valueOfNet = net -> values[net];
    ring = new int[values.length + 1];
    queued = new boolean[values.length];
    for (int net = 0; net < values.length; net++) {
      values[net] = (byte) fragment.openingValue(net, 1);
    }
  }

  @Override
  public void grant(Epoch epoch) {
    timetable.grant(epoch);
  }

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    if (time == nextCycle * period) {
      early.add(Change.of(fragment.inputs() + port, 0, value));
    } else {
      set(fragment.inputs() + port, value, Outbox.NOWHERE);
    }
  }

  @Override
  public long nextTime() {
    return (size > 0 ? nextCycle - 1 : nextCycle) * period;
  }

  @Override
  public long execute(Allowance allowance, Outbox outbox) {
    long work = 0;
    if (allowance.gvt() == nextCycle * period && allowance.gvt() < allowance.horizon()) {
      sample();
      beginCycle(outbox);
      work++;
    }
    for (; size > 0 && work < allowance.events(); work++) {
      int gate = ring[head];
      head = head + 1 == ring.length ? 0 : head + 1;
      size--;
      queued[gate] = false;
      set(gate, fragment.circuit().evaluate(gate, valueOfNet), outbox);
    }
    return work;
  }

  private void beginCycle(Outbox outbox) {
    long cycle = nextCycle++;
    for (int i = 0; i < captured.length; i++) {
      captured[i] = values[flipFlopInputs[i]];
    }
    Draft draft = timetable.at(cycle * period);
    for (int net = 0; net < fragment.inputs(); net++) {
      set(net, draft.vectors()[draft.vectorRow(cycle) + fragment.inputColumns()[net]], outbox);
    }
    for (int i = 0; cycle > firstCycle && i < captured.length; i++) {
      set(fragment.firstFlipFlop() + i, captured[i], outbox);
    }
    for (int gate = fragment.sources(); cycle == firstCycle && gate < values.length; gate++) {
      enqueue(gate);
    }
    early.forEach(change -> set(Change.net(change), Change.to(change), outbox));
    early.clear();
  }

  private void set(int net, int value, Outbox outbox) {
    if (values[net] != value) {
      values[net] = (byte) value;
      ledger.did(Meter.Work.EVENT, readers.start()[net + 1] - readers.start()[net]);
      ledger.count(Counter.EXECUTED_EVENTS, fragment.owned()[net]);
      ledger.count(Counter.COMMITTED_EVENTS, fragment.owned()[net]);
      outbox.send(fragment.routes(), net, (nextCycle - 1) * period, value);
      for (int i = readers.start()[net]; i < readers.start()[net + 1]; i++) {
        enqueue(readers.gates()[i]);
      }
    }
  }

  private void enqueue(int gate) {
    if (!queued[gate]) {
      queued[gate] = true;
      ring[(head + size++) % ring.length] = gate;
    }
  }

  /** Samples the last cycle, which all the workers have finished. */
  private void sample() {
    if (sampledCycles < nextCycle) {
      timetable.at(sampledCycles * period).sample(sampledCycles++, fragment, values);
    }
  }

  @Override
  public void commit(long time) {
    if (time == nextCycle * period) {
      sample();
    }
  }

  @Override
  public Results finishEpoch() {
    return timetable.finishOldest().uncounted();
  }
}
