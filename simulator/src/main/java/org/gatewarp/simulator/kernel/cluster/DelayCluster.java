package org.gatewarp.simulator.kernel.cluster;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Ticks;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.logic.Readers;

/**
 * A cluster with clocks as nets and a delay on each path. A net has at most one change scheduled,
 * and a new result replaces it, which filters out pulses shorter than the delay. A change is sent
 * when it is scheduled, and cancelled if it is replaced.
 */
public final class DelayCluster extends Cluster {
  private static final int ROWS_PER_NET = 8;
  private static final int SPARE_ROWS = 1024;

  private final Circuit circuit;
  private final NetStates states;
  private final Cells cells;
  private final Sleepers sleepers;
  private final Readers readers;
  private final EventHeap heap = new EventHeap();
  private final Ticks ticks;
  private final IntArrayList touched = new IntArrayList();
  private final boolean[] isTouched;

  /** Rows of a time, a net and its words before they were written. */
  private final Trail saved = new Trail(2 + NetStates.WORDS);

  /** Rows of a time and a {@link Change} of an owned net. */
  private final Trail changes = new Trail(2);

  private final Trail violations = new Trail(Results.VIOLATION);
  private final Cells.Violations violationRecorder = this::recordViolation;
  private final long start;
  private long now;
  private long cycleStart;

  public DelayCluster(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    super(fragment, timetable, firstCycle, ledger, 1);
    circuit = fragment.circuit();
    states = new NetStates(fragment.nets());
    cells = new Cells(circuit, states);
    sleepers = new Sleepers(circuit, states);
    readers = Readers.of(circuit, kind -> true);
    isTouched = new boolean[fragment.nets()];
    start = committed;
    cycleStart = start;
    ticks = new Ticks(start);
    if (firstCycle > 0) {
      ByteBuffer.wrap(fragment.opening())
          .position(fragment.nets())
          .asLongBuffer()
          .get(states.words());
    }
    for (int net = fragment.inputs(); net < fragment.nets(); net++) {
      if (!fragment.computes(net)) {
        states.schedule(net, 0, Kernel.NEVER);
        ticks.arrive(start, net - fragment.inputs());
      } else if (firstCycle == 0 && fragment.openingValue(net, 0) != Logic.X) {
        states.schedule(net, fragment.openingValue(net, 0), 0);
      }
      if (firstCycle == 0 && circuit.kind(net) == Kind.STORE) {
        states.store(
            net, new Cell(circuit).at(net).firstPair(timetable.shape().init()), NetStates.UNSEEN);
      }
    }
    refillHeap();
  }

  private void refillHeap() {
    heap.clear();
    IntStream.range(0, fragment.nets())
        .filter(net -> states.due(net) != Kernel.NEVER)
        .forEach(net -> heap.add(states.due(net), net));
  }

  @Override
  protected void receive(int index, long time, int value) {
    if (inboxes[index].put(time, value, committed) && ticks.arrive(time, index)) {
      noteStraggler(time);
    }
  }

  @Override
  protected long pendingTime() {
    return ticks.next();
  }

  @Override
  protected long step(Outbox outbox) {
    now = ticks.next();
    if (now < cycleStart || now - cycleStart >= period) {
      cycleStart = now - now % period;
    }
    long rowsBefore = changes.rows();
    cells.beginStep(now >= period);
    if (now == start) {
      open(outbox);
    }
    if (now == cycleStart) {
      scheduleInputs();
    }
    for (int index : ticks.arrivals()) {
      change(fragment.inputs() + index, inboxes[index].valueAt(now));
    }
    while (nextDue() == now) {
      int net = heap.firstNet();
      heap.removeFirst();
      change(net, states.scheduled(net));
    }
    for (int i = 0; i < touched.size(); i++) {
      isTouched[touched.get(i)] = false;
      evaluate(touched.get(i), outbox);
    }
    touched.clear();
    long sampleTime = cycleStart + period - 1;
    if (now == sampleTime) {
      sample();
    }
    ticks.advance(nextDue(), sampleTime);
    return changes.rows() - rowsBefore;
  }

  /** At time 0 every cell is evaluated. After a snapshot, the others hear of what is on its way. */
  private void open(Outbox outbox) {
    for (int net = fragment.firstFlipFlop(); net < fragment.nets(); net++) {
      if (start == 0 && circuit.kind(net).isCell()) {
        touch(net);
      } else if (states.due(net) > start && states.due(net) != Kernel.NEVER) {
        outbox.send(fragment.routes(), net, states.due(net), states.scheduled(net));
      }
    }
  }

  private void scheduleInputs() {
    Draft draft = timetable.at(now);
    int row = draft.vectorRow(now / period);
    for (int net = 0; net < fragment.inputs(); net++) {
      int value = draft.vectors()[row + fragment.inputColumns()[net]];
      if (value != states.value(net)) {
        schedule(net, value, now == 0 ? 0 : now + timetable.shape().inputDelay());
      }
    }
  }

  private long nextDue() {
    while (heap.size() > 0 && states.due(heap.firstNet()) != heap.firstTime()) {
      heap.removeFirst();
    }
    return heap.firstTime();
  }

  private void change(int net, int value) {
    if (value == states.value(net)) {
      return;
    }
    if (fragment.owned()[net] != 0) {
      int row = changes.add(now);
      changes.words()[row + 1] = Change.of(net, 0, value);
    }
    save(net);
    boolean calm = sleepers.isCalmEdge(net, value, now);
    cells.willChange(net);
    states.change(net, value, now);
    for (int i = readers.start()[net]; i < readers.start()[net + 1]; i++) {
      if (!calm || !sleepers.sleepsThrough(readers.gates()[i], net, value, now)) {
        touch(readers.gates()[i]);
      }
    }
    if (net < fragment.sources() && circuit.kind(net) == Kind.CLOCK) {
      long[] timing = circuit.table(net);
      long length = timing[0] == 0 ? period : timing[0];
      schedule(
          net,
          value ^ 1,
          now == 0
              ? length + timing[1]
              : now + (value == Logic.ONE ? length / 2 : length - length / 2));
    }
  }

  private void touch(int net) {
    if (!isTouched[net]) {
      isTouched[net] = true;
      touched.add(net);
    }
  }

  private void evaluate(int net, Outbox outbox) {
    int value = states.value(net);
    long due = states.due(net);
    int expected = due == Kernel.NEVER ? value : states.scheduled(net);
    if (cells.plainlyGives(net, expected)) {
      return;
    }
    Kind kind = circuit.kind(net);
    int result = kind.hasTiming() ? evaluateCell(net, kind) : cells.evaluatePrimitive(net);
    if (result == expected) {
      return;
    }
    if (due != Kernel.NEVER) {
      outbox.cancel(fragment.routes(), net, due, value);
    }
    long time =
        result == value ? Kernel.NEVER : now + (kind.hasTiming() ? cells.delay(value, result) : 1);
    schedule(net, result, time);
    if (time != Kernel.NEVER) {
      outbox.send(fragment.routes(), net, time, result);
    }
  }

  private int evaluateCell(int net, Kind kind) {
    cells.read(net);
    if (fragment.owned()[net] != 0) {
      cells.check(now, violationRecorder);
    }
    if (kind == Kind.CELL) {
      return cells.output(0);
    }
    int level = cells.nextLevel();
    int pair = cells.nextStored(level, sleepers.maySleep(net));
    if (level != states.level(net) || pair != states.stored(net)) {
      save(net);
      states.store(net, pair, level);
    }
    sleepers.note(net, cells);
    return cells.output(pair);
  }

  private void recordViolation(int net, int check, long slack) {
    int row = violations.add(now);
    violations.words()[row + 1] = fragment.globalNets()[net];
    violations.words()[row + 2] = check;
    violations.words()[row + 3] = slack;
  }

  private void schedule(int net, int value, long time) {
    save(net);
    states.schedule(net, value, time);
    if (time != Kernel.NEVER) {
      heap.add(time, net);
    }
  }

  /** Without imports there are no stragglers, and nothing to save for. */
  private void save(int net) {
    if (inboxes.length > 0) {
      int row = saved.add(now);
      saved.words()[row + 1] = net;
      System.arraycopy(
          states.words(), NetStates.WORDS * net, saved.words(), row + 2, NetStates.WORDS);
    }
  }

  private void sample() {
    Draft draft = timetable.at(now);
    int place = draft.sampleRow(now / period) + fragment.offsets().sample();
    for (int net : fragment.outputNets()) {
      draft.samples()[place++] = (byte) states.value(net);
    }
    if (draft.wantsStateAt(now + 1)) {
      for (int net = 0; net < fragment.nets(); net++) {
        draft.state()[fragment.offsets().state() + net] = (byte) states.value(net);
      }
      int extras = timetable.shape().nets() + NetStates.BYTES * fragment.offsets().state();
      ByteBuffer.wrap(draft.state()).position(extras).asLongBuffer().put(states.words());
    }
  }

  @Override
  protected long undo(long time, Outbox outbox) {
    for (int row = saved.takeNewestFrom(time); row >= 0; row = saved.takeNewestFrom(time)) {
      int net = (int) saved.words()[row + 1];
      long due = states.due(net);
      int scheduled = states.scheduled(net);
      System.arraycopy(
          saved.words(), row + 2, states.words(), NetStates.WORDS * net, NetStates.WORDS);
      if (due == states.due(net) && scheduled == states.scheduled(net)) {
        continue;
      }
      if (due != Kernel.NEVER) {
        outbox.cancel(fragment.routes(), net, due, states.value(net));
      }
      if (states.due(net) != Kernel.NEVER) {
        heap.add(states.due(net), net);
        // A change that was due at that very tick had happened, and was never cancelled.
        if (states.due(net) != saved.words()[row]) {
          outbox.send(fragment.routes(), net, states.due(net), states.scheduled(net));
        }
      }
    }
    if (heap.size() > ROWS_PER_NET * fragment.nets()) {
      refillHeap();
    }
    sleepers.wakeAll();
    ticks.rewind(time);
    violations.dropFrom(time);
    return changes.dropFrom(time);
  }

  @Override
  protected long collectFossils(long time, Draft draft) {
    long count = 0;
    Changes.Builder waves = draft.changes();
    for (int row = changes.takeOldestBefore(time); row >= 0; row = changes.takeOldestBefore(time)) {
      count++;
      if (waves != null) {
        int change = (int) changes.words()[row + 1];
        waves.add(
            changes.words()[row], fragment.globalNets()[Change.net(change)], Change.to(change));
      }
    }
    for (int row = violations.takeOldestBefore(time);
        row >= 0;
        row = violations.takeOldestBefore(time)) {
      draft
          .violations()
          .addAll(Arrays.copyOfRange(violations.words(), row, row + Results.VIOLATION));
    }
    saved.dropBefore(time);
    ticks.dropBefore(time);
    return count;
  }

  @Override
  protected boolean hasUncommitted() {
    return ticks.last() >= committed;
  }

  @Override
  protected boolean overBudget() {
    return saved.rows() + changes.rows() > ROWS_PER_NET * fragment.nets() + SPARE_ROWS;
  }
}
