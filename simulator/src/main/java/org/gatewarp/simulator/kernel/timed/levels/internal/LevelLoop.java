package org.gatewarp.simulator.kernel.timed.levels.internal;

import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.FIELDS;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.MOVED;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.NOT_SIMPLE;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.REACH;
import static org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder.WORD;

import java.util.Arrays;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.Families;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;
import org.gatewarp.simulator.kernel.timed.state.internal.Exports;
import org.gatewarp.simulator.kernel.timed.state.internal.InputMoves;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelSettings;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Loop;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a stretch of time, usually a cycle, in one pass over the cells in level order, with no
 * queue of events (after Holst, Imhof and Wunderlich, 2015). Each net has a short list of its
 * changes in the stretch. Only a cell whose pins have lists is visited, and it makes its own list
 * from them.
 *
 * <p>A pin that reads backwards is first taken to have no changes. For a flip-flop's data that is
 * nearly always right up to the edge. Where it is not, through a race, a falling edge, a latch or a
 * loop, the cell is visited again in a further pass, and so is whatever its new list reaches. Every
 * delay is at least a tick, so each pass gets a longer first part of the stretch right, and the
 * passes end with the lists that the event loop would make. Feedback thus slows only its own cone.
 *
 * <p>A visit takes the cheapest way that is exact: {@link SimpleGates}, {@link QuietStorage}, or
 * else {@link FullRules}. The state is changed only when all the lists stand. A stretch need not
 * settle: what is scheduled past its end stays in the state, and the next stretch starts from those
 * nets.
 */
public final class LevelLoop implements Loop {
  /** What {@link #run} returns for a stretch that it has left alone. */
  public static final long GAVE_UP = -1;

  /** The further passes may make this many times the visits of the first, and a few more. */
  private static final int REVISITS_PER_VISIT = 4;

  private static final int SPARE_REVISITS = 64;

  /** The node has had the full rules in this stretch, so any further visit needs them too. */
  private static final byte FULL = 1;

  /** It is storage with an x that needs the vendor's table. This mark outlasts the stretch. */
  private static final byte UNKNOWN = 2;

  /**
   * It is storage whose list was made from its data's list, and must be made again if that changes.
   */
  private static final byte WALKED = 4;

  private final LevelOrder order;
  private final CellTables tables;
  private final KernelState state;
  private final InputMoves moves;
  private final Observers observers;
  private final Exports exports;
  private final @Nullable WatchedChanges exported;
  private final ChangeLists lists;
  private final Outcomes outcomes;
  private final SimpleGates gates;
  private final QuietStorage storage;
  private final FullRules fullRules;
  private final Sources sources;
  private final ListReport report;
  private final byte[] marks;
  private final int[] movedInputs;

  /** The nets that the next stretch starts from: something is scheduled, or a log still matters. */
  private final IntArrayList unsettled = new IntArrayList();

  private final Effort effort;

  private long nextDue;
  private long lastTick;
  private boolean needsPass;

  /**
   * In a further pass a flip-flop may have had a visit already, so whether it is armed says
   * nothing.
   */
  private boolean isFirstPass;

  public LevelLoop(
      LevelOrder order,
      KernelState state,
      KernelSettings settings,
      InputMoves moves,
      Observers observers,
      Exports exports) {
    this.exports = exports;
    this.order = order;
    this.state = state;
    this.moves = moves;
    this.observers = observers;
    tables = order.tables;
    lists = new ChangeLists(order, state);
    outcomes = new Outcomes(tables, state);
    effort = new Effort(order.nets.length);
    gates = new SimpleGates(lists, effort);
    storage = new QuietStorage(lists, outcomes);
    fullRules = new FullRules(lists, outcomes, settings);
    sources = new Sources(lists, outcomes, moves, settings.period());
    report = new ListReport(lists, observers);
    exported =
        tables.fragment.routes().ports().length == 0 ? null : new WatchedChanges(lists, exports);
    marks = new byte[order.nets.length];
    movedInputs = new int[tables.fragment.inputs()];
  }

  @Override
  public void resume() {
    lists.reset();
    sources.reset();
    outcomes.clear();
    unsettled.clear();
    Arrays.fill(marks, (byte) 0);
    nextDue = Kernel.NEVER;
    lastTick = state.time - 1;
    for (int net = 0; net < order.nodes.length; net++) {
      if (tables.stores(net) || state.due[net] != Kernel.NEVER) {
        keepUnsettled(net);
      }
    }
    for (int node = 0; node < order.nets.length; node++) {
      if (order.sorts[node] == LevelOrder.SIMPLE_GATE) {
        gates.reload(node);
      }
    }
  }

  private void keepUnsettled(int net) {
    unsettled.add(net);
    nextDue = Math.min(nextDue, state.due[net]);
    if (net < tables.storageEnd) {
      nextDue = Math.min(nextDue, state.due[tables.alarmOf(net)]);
    }
    if (order.families.roots[net] != net) {
      lists.setList(order.nodes[net], ~ChangeLists.EMPTY);
    }
  }

  @Override
  public void complete(KernelState target) {
    for (int net : order.families.followers) {
      target.values[net] = (byte) lists.startValue(net);
    }
  }

  @Override
  public byte value(int net) {
    return (byte) lists.startValue(net);
  }

  @Override
  public int expected(int net) {
    return state.scheduled[net];
  }

  @Override
  public long lastTick() {
    return lastTick;
  }

  @Override
  public long nextTime() {
    return Math.min(nextDue, moves.time(moves.first));
  }

  @Override
  public void beginCycle(long time, long inputTime, byte[] vectors, int offset) {
    int[] columns = tables.fragment.inputColumns();
    // Random inputs would make a branch here cost more than the rest of a quiet cycle.
    int count = 0;
    for (int net = 0; net < columns.length; net++) {
      movedInputs[count] = net;
      count += -(vectors[offset + columns[net]] ^ state.values[net]) >>> 31;
    }
    for (int i = 0; i < count; i++) {
      state.schedule(movedInputs[i], vectors[offset + columns[movedInputs[i]]], inputTime);
      unsettled.add(movedInputs[i]);
    }
    nextDue = count == 0 ? nextDue : Math.min(nextDue, inputTime);
  }

  /** Returns about what its work has cost; see {@link Effort}. */
  public long effort() {
    return effort.total();
  }

  /** Adds what it has counted so far to the observers' counts. */
  public void flushCounts() {
    report.flush();
  }

  /**
   * Runs one stretch, from its {@link #nextTime} up to some tick that is not past {@code latest}.
   *
   * @return how many owned nets changed, or {@link #GAVE_UP}, after which it must be resumed
   */
  public long run(long start, long latest) {
    lists.begin(start, sources.open(start, latest));
    touchUnsettled();
    int visits = firstPass();
    effort.add(Effort.STRETCH + (long) Effort.VISIT * visits);
    long budget = (long) REVISITS_PER_VISIT * visits + SPARE_REVISITS;
    while (needsPass) {
      visits = furtherPass();
      effort.add((long) Effort.VISIT * visits);
      budget -= visits;
      if (budget < 0) {
        outcomes.undo(start);
        return GAVE_UP;
      }
    }
    return commit();
  }

  private void touchUnsettled() {
    for (int i = 0; i < unsettled.size(); i++) {
      int net = unsettled.get(i);
      int node = order.nodes[net];
      if (sources.flips(net)) {
        lists.publishClean(node, lists.close());
      } else if (order.nets[node] == net) {
        marks[node] |= FULL;
        lists.touch(node);
      } else if (lists.list(node) == ~ChangeLists.EMPTY) {
        lists.changed[lists.changedCount++] = node;
        fullRules.expand(node, lists.close());
      }
    }
    unsettled.clear();
  }

  /** Returns the number of visits. */
  private int firstPass() {
    long[] dirty = lists.dirty;
    int[] records = lists.records;
    int visits = 0;
    needsPass = false;
    isFirstPass = true;
    for (int word = 0; word < dirty.length - 1; word++) {
      for (long bits = dirty[word]; bits != 0; bits = dirty[word]) {
        dirty[word] = bits & (bits - 1);
        int node = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
        int moved = records[FIELDS * node + MOVED];
        records[FIELDS * node + MOVED] = 0;
        visits++;
        if (gates.takeOnePin(node, moved)
            || (moved == 0 && marks[node] == 0 && storage.takeEdge(node))) {
          continue;
        }
        if (moved <= 0) {
          visit(node);
        } else if (!gates.visit(node, moved)) {
          visitInFull(node);
        } else if (lists.list(node) != 0) {
          publish(node);
        } else if (!lists.isOpenEmpty()) {
          publishFirst(node, lists.close());
        }
      }
    }
    return visits;
  }

  /** Returns its cost, in visits. The lists of an oscillator get longer with each pass. */
  private int furtherPass() {
    long[] dirty = lists.dirty;
    int visits = 0;
    int entries = lists.size;
    needsPass = false;
    isFirstPass = false;
    for (int word = 0; word < dirty.length - 1; word++) {
      for (long bits = dirty[word]; bits != 0; bits = dirty[word]) {
        dirty[word] = bits & (bits - 1);
        int node = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
        lists.records[FIELDS * node + MOVED] = 0;
        visits++;
        visit(node);
      }
    }
    return visits + (lists.size - entries) / Byte.SIZE;
  }

  private void visit(int node) {
    byte sort = order.sorts[node];
    if (sort == LevelOrder.LATE) {
      review(order.lateCells[node - order.firstLate]);
    } else if (sort == LevelOrder.SOURCE_NET) {
      sources.visit(order.nets[node]);
      publish(node);
    } else if ((marks[node] & ~WALKED) == 0
        && (sort == LevelOrder.STORAGE ? visitStorage(node) : revisit(node))) {
      publish(node);
    } else {
      visitInFull(node);
    }
  }

  private boolean visitStorage(int node) {
    marks[node] = WALKED;
    effort.add(Effort.WALK);
    return storage.walk(node);
  }

  private boolean revisit(int node) {
    int moved = order.sorts[node] == LevelOrder.SIMPLE_GATE ? gates.reload(node) : NOT_SIMPLE;
    return moved == 0 || (moved > 0 && gates.visit(node, moved));
  }

  /** Looks at a cell whose late pins have turned out to change. */
  private void review(int node) {
    if (marks[node] == 0 && order.grouped.get(order.nets[node]) && storage.isUndisturbed(node)) {
      lists.arm(node, true);
    } else {
      lists.touch(node);
      needsPass = true;
    }
  }

  private void visitInFull(int node) {
    int net = order.nets[node];
    lists.dropOpen();
    fullRules.visit(net);
    effort.add(Effort.FULL_RULES);
    marks[node] = FULL;
    if (order.sorts[node] == LevelOrder.SIMPLE_GATE) {
      lists.records[FIELDS * node + WORD] =
          (tables.graph.firstRows[net] + fullRules.endRow) << 2 | fullRules.endOutput;
    } else if (order.sorts[node] == LevelOrder.STORAGE) {
      StorageCell cell = tables.storage(net);
      int pair = fullRules.endStored & StorageCell.PAIR;
      if (pair != fullRules.endStored || cell.needsVendorTable(fullRules.endRow, pair)) {
        marks[node] |= UNKNOWN;
      }
      if (order.grouped.get(net)) {
        lists.arm(node, cell.awaitsEdge(fullRules.endRow, pair));
      }
    }
    publish(node);
  }

  /** Makes the open list a node's, and has its readers visited if it differs from the last one. */
  private void publish(int node) {
    int old = lists.list(node);
    if (old == 0 ? lists.isOpenEmpty() : lists.openEquals(old < 0 ? ~old : old)) {
      lists.dropOpen();
      return;
    }
    int list = lists.close();
    if (old < 0 || !lists.isKnown(node, list)) {
      fullRules.expand(node, list);
    } else if (old == 0 && isFirstPass) {
      publishFirst(node, list);
    } else if (lists.isSpaced(node, list)) {
      lists.publish(node, list);
    } else {
      fullRules.expand(node, list);
    }
  }

  private void publishFirst(int node, int list) {
    if (lists.isSpaced(node, list)) {
      lists.publishClean(node, list);
    } else {
      fullRules.expand(node, list);
    }
  }

  private long commit() {
    assert Arrays.stream(lists.dirty, 0, lists.dirty.length - 1).allMatch(word -> word == 0);

    report.tell();
    if (exported != null && exports.watches()) {
      exports.restateFrom(lists.start);
      exported.tell();
    }
    long changes = commitLists();
    outcomes.commit(observers);
    exports.restateScheduled(state, this);
    moves.dropBefore(lists.end);
    nextDue = Kernel.NEVER;
    for (int outcome = 0; outcome < outcomes.count(); outcome++) {
      int net = outcomes.net(outcome);
      int node = order.nodes[net];
      boolean isRoot = order.nets[node] == net;
      if (state.due[net] != Kernel.NEVER
          || (isRoot && (marks[node] & FULL) != 0 && isRemembered(net))) {
        keepUnsettled(net);
      }
      if (isRoot) {
        marks[node] &= UNKNOWN;
      }
    }
    outcomes.clear();
    lastTick = Math.min(lastTick, lists.end - 1);
    return changes;
  }

  /** Whether a cell's log has an event that the next stretch may have to look back at. */
  private boolean isRemembered(int net) {
    CheckedCell cell = tables.checked(net);
    long until = cell == null ? 0 : state.log.at(cell.index).last() + cell.horizon;
    lastTick = Math.max(lastTick, until);
    return until >= lists.end;
  }

  private long commitLists() {
    int[] entries = lists.entries;
    boolean counts = observers.counts != null;
    long changes = 0;
    int latest = 0;
    for (int i = 0; i < lists.changedCount; i++) {
      int node = lists.changed[i];
      int list = lists.list(node);
      int count = lists.lengthOf(list < 0 ? ~list : list);
      lists.setList(node, 0);
      if (list < 0) {
        changes += commitExpanded(order.nets[node], ~list);
        latest =
            Math.max(
                latest,
                lists.records[FIELDS * node + REACH]
                    + (count == 0 ? 0 : ChangeLists.time(entries[~list + count - 1])));
      } else if (count > 0) {
        int last = entries[list + count - 1];
        state.values[report.net(node)] = (byte) (last & 1);
        changes += (long) count * report.weight(node);
        latest = Math.max(latest, ChangeLists.time(last) + lists.records[FIELDS * node + REACH]);
        if (counts) {
          report.countClean(node, list, count);
        }
      }
    }
    lists.changedCount = 0;
    lastTick = lists.start + latest;
    return changes;
  }

  private long commitExpanded(int root, int list) {
    Families families = order.families;
    long changes = commitNet(root, list);
    for (int i = families.firsts[root]; i < families.firsts[root + 1]; i++) {
      changes += commitNet(families.followers[i], lists.followerLists[families.followers[i]]);
    }
    return changes;
  }

  private int commitNet(int net, int list) {
    state.values[net] = (byte) report.countEach(net, list);
    return tables.fragment.owned()[net] * lists.lengthOf(list);
  }
}
