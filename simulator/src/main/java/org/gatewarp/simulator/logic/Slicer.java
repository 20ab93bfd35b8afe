package org.gatewarp.simulator.logic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Topology;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.partition.Partition;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.run.Job;
import org.jspecify.annotations.Nullable;

/** Cuts a partitioned netlist into fragments. */
@API(status = API.Status.INTERNAL)
public final class Slicer {
  /** A longer chain of buffers is no tree, and copying it for each fragment could cost too much. */
  private static final int DEEPEST_COPY = 64;

  private final Netlist netlist;
  private final Circuit circuit;
  private final Clocking clocking;
  private final Snapshot from;
  private final byte init;
  private final long period;

  /** What an explicit netlist's snapshot holds beyond the values. */
  private final @Nullable NetStates resumedStates;

  private final long[] events;
  private final List<Piece> pieces = new ArrayList<>();

  /** The cells that each fragment which reads them has its own copy of. */
  private final BitSet copied;

  /** The piece that speaks for each net. */
  private final int[] owners;

  private final int[] inputColumns;

  /** Scratch: each net's number in the piece at hand, and the last piece that needed it. */
  private final int[] localNumbers;

  private final int[] lastSeenIn;

  /** A fragment in the making. */
  private static final class Piece {
    final int worker;
    final int[] cells;
    final IntArrayList inputs = new IntArrayList();
    final IntArrayList imports = new IntArrayList();
    final IntArrayList constants = new IntArrayList();
    final IntArrayList outputColumns = new IntArrayList();

    /** Triples of a net, and a worker and a port that import it. */
    final IntArrayList routes = new IntArrayList();

    Piece(int worker, int[] cells) {
      this.worker = worker;
      this.cells = cells;
    }
  }

  private Slicer(Job job, Snapshot from) {
    this.from = from;
    netlist = job.netlist();
    init = job.init();
    period = job.period();
    circuit = netlist.circuit();
    clocking = netlist.annotations().cells().clocking();
    resumedStates =
        netlist.isExplicit() && from.cycle() > 0 ? NetStates.of(from, circuit.netCount()) : null;
    events =
        resumedStates == null ? new long[0] : NetStates.events(from.values(), circuit.netCount());
    copied = copiedCells();
    owners = new int[circuit.netCount()];
    Arrays.fill(owners, -1);
    localNumbers = new int[owners.length];
    lastSeenIn = owners.clone();
    inputColumns = new int[owners.length];
    for (int column = 0; column < netlist.inputCount(); column++) {
      inputColumns[netlist.input(column)] = column;
    }
  }

  /**
   * Returns the fragments of each part, set to start from a snapshot.
   *
   * @param grain the most gates and flip-flops in a fragment
   */
  public static Layout slice(Job job, Partition partition, int grain, Snapshot from) {
    Slicer slicer = new Slicer(job, from);
    slicer.cut(partition, grain, job.isLive());
    slicer.connect(partition.parts());
    return slicer.assemble(partition.parts());
  }

  /** Returns the whole netlist as one fragment. */
  public static Layout whole(Job job, Snapshot from) {
    return slice(job, Partition.of(job.netlist().circuit(), 1, cell -> 0), Integer.MAX_VALUE, from);
  }

  /** A stretch of the depth-first order is close to a set of whole cones: a good cluster. */
  private void cut(Partition partition, int grain, boolean live) {
    Topology topology = netlist.topology();
    int[] positions = new int[owners.length];
    for (int position = 0; position < positions.length; position++) {
      positions[topology.netAt(position)] = position;
    }
    for (int worker = 0; worker < partition.parts(); worker++) {
      BitSet members = new BitSet();
      for (int cell : partition.members(worker)) {
        members.set(positions[cell]);
      }
      int[] cells = members.stream().map(topology::netAt).toArray();
      for (int[] group : live ? byDependence(cells) : List.of(cells)) {
        int start = 0;
        do {
          int end = start + Math.min(grain, group.length - start);
          int[] own = Arrays.copyOfRange(group, start, end);
          for (int cell : own) {
            if (partition.home(cell) == worker) {
              owners[cell] = pieces.size();
            }
          }
          pieces.add(
              new Piece(
                  worker,
                  partition.parts() == 1 && own.length == cells.length ? own : withCopies(own)));
          start = end;
        } while (start < group.length);
      }
    }
  }

  /**
   * Splits a worker's cells into those that no other worker's reach, and the rest. Workers that
   * cannot run an epoch apart then have the first to do while they would wait.
   */
  private List<int[]> byDependence(int[] cells) {
    BitSet own = new BitSet();
    Arrays.stream(cells).forEach(own::set);
    BitSet reached = new BitSet();
    IntArrayList open =
        IntArrayList.newListWith(
            IntStream.range(0, owners.length)
                .filter(net -> circuit.kind(net).isCell() && !own.get(net) && !copied.get(net))
                .toArray());
    while (!open.isEmpty()) {
      int net = open.removeAtIndex(open.size() - 1);
      for (int link = 0; link < circuit.fanoutCount(net); link++) {
        int reader = circuit.fanout(net, link);
        if (own.get(reader) && !reached.get(reader)) {
          reached.set(reader);
          open.add(reader);
        }
      }
    }
    return reached.isEmpty()
        ? List.of(cells)
        : List.of(
            Arrays.stream(cells).filter(cell -> !reached.get(cell)).toArray(),
            Arrays.stream(cells).filter(reached::get).toArray());
  }

  /**
   * The ideal clock network takes no time, so no message could. With real delays, a tree of buffers
   * from a clock or an input costs next to nothing to run, and a message for each edge at each
   * leaf.
   */
  private BitSet copiedCells() {
    BitSet cells = new BitSet();
    byte[] depths = new byte[circuit.netCount()];
    for (int position = 0; position < depths.length; position++) {
      int net = netlist.topology().netAt(position);
      if (netlist.hasDelays() && circuit.kind(net).isGate() && circuit.faninCount(net) == 1) {
        int source = circuit.fanin(net, 0);
        boolean extendsTree =
            !circuit.kind(source).isCell() || (depths[source] > 0 && depths[source] < DEEPEST_COPY);
        depths[net] = (byte) (extendsTree ? depths[source] + 1 : 0);
      }
      if (depths[net] > 0 || clocking.isIdeal(net)) {
        cells.set(net);
      }
    }
    return cells;
  }

  private int[] withCopies(int[] cells) {
    IntArrayList all = IntArrayList.newListWith(cells);
    IntHashSet present = IntHashSet.newSet(all.select(copied::get));
    for (int i = 0; i < all.size(); i++) {
      for (int pin = 0; pin < circuit.faninCount(all.get(i)); pin++) {
        int source = circuit.fanin(all.get(i), pin);
        if (copied.get(source) && present.add(source)) {
          all.add(source);
        }
      }
    }
    return all.toArray();
  }

  private void connect(int workers) {
    int[] ports = new int[workers];
    for (int index = 0; index < pieces.size(); index++) {
      Piece piece = pieces.get(index);
      for (int cell : piece.cells) {
        lastSeenIn[cell] = index;
      }
      for (int cell : piece.cells) {
        for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
          int source = circuit.fanin(cell, pin);
          if (lastSeenIn[source] == index) {
            continue;
          }
          lastSeenIn[source] = index;
          if (circuit.kind(source).isCell()) {
            piece.imports.add(source);
            pieces.get(owners[source]).routes.addAll(source, piece.worker, ports[piece.worker]++);
          } else {
            makeLocally(source, index);
          }
        }
      }
    }
    for (int net = 0; net < owners.length; net++) {
      if (owners[net] < 0) {
        makeLocally(net, 0);
      }
    }
    for (int column = 0; column < netlist.outputCount(); column++) {
      pieces.get(owners[netlist.output(column)]).outputColumns.add(column);
    }
  }

  private void makeLocally(int net, int index) {
    Piece piece = pieces.get(index);
    (circuit.kind(net) == Kind.INPUT ? piece.inputs : piece.constants).add(net);
    if (owners[net] < 0) {
      owners[net] = index;
    }
  }

  private Layout assemble(int workers) {
    List<List<Fragment>> fragments = new ArrayList<>();
    int[][] sampleColumns = new int[workers][];
    int index = 0;
    for (int worker = 0; worker < workers; worker++) {
      List<Fragment> own = new ArrayList<>();
      IntArrayList columns = new IntArrayList();
      int port = 0;
      int state = 0;
      for (; index < pieces.size() && pieces.get(index).worker == worker; index++) {
        Fragment fragment = fragment(index, new Fragment.Offsets(port, columns.size(), state));
        own.add(fragment);
        columns.addAll(pieces.get(index).outputColumns);
        port += fragment.imports();
        state += fragment.nets();
      }
      fragments.add(own);
      sampleColumns[worker] = columns.toArray();
    }
    return new Layout(netlist, fragments, sampleColumns);
  }

  private Fragment fragment(int index, Fragment.Offsets offsets) {
    Piece piece = pieces.get(index);
    IntArrayList order = new IntArrayList();
    order.addAll(piece.inputs);
    order.addAll(piece.imports);
    int given = order.size();
    Arrays.stream(piece.cells).filter(cell -> !circuit.kind(cell).isGate()).forEach(order::add);
    int flipFlops = order.size() - given;
    order.addAll(piece.constants);
    int sources = order.size();
    Arrays.stream(piece.cells).filter(cell -> circuit.kind(cell).isGate()).forEach(order::add);
    int[] nets = order.toArray();
    for (int local = 0; local < nets.length; local++) {
      localNumbers[nets[local]] = local;
    }

    byte[] owned = new byte[nets.length];
    int extra = resumedStates == null ? 0 : NetStates.BYTES;
    byte[] opening = new byte[nets.length * (1 + extra)];
    for (int local = 0; local < nets.length; local++) {

      owned[local] = (byte) (owners[nets[local]] == index ? 1 : 0);
      opening[local] = opening(nets[local]);
      System.arraycopy(
          from.values(),
          owners.length + extra * nets[local],
          opening,
          nets.length + extra * local,
          extra);
    }
    return new Fragment(
        new Circuit(circuit.parts().select(nets, given, net -> localNumbers[net])),
        Arrays.stream(piece.inputs.toArray()).map(net -> inputColumns[net]).toArray(),
        piece.imports.size(),
        flipFlops,
        sources,
        nets,
        owned,
        NetStates.withEvents(opening, eventsOf(nets)),
        Arrays.stream(piece.outputColumns.toArray())
            .map(column -> localNumbers[netlist.output(column)])
            .toArray(),
        routes(piece.routes, nets.length),
        offsets,
        clocking.of(nets));
  }

  /** Returns the snapshot's events on the cells of the piece at hand, by their local numbers. */
  private long[] eventsOf(int[] nets) {
    LongArrayList own = new LongArrayList();
    for (int at = 0; at < events.length; at += NetStates.EVENT_WORDS) {
      int local = localNumbers[(int) events[at]];
      if (local < nets.length && nets[local] == events[at]) {
        own.addAll(local, events[at + 1], events[at + 2]);
      }
    }
    return own.toArray();
  }

  private byte opening(int net) {
    byte[] values = from.values();
    boolean atZero = from.cycle() == 0;
    Kind kind = circuit.kind(net);
    if (resumedStates != null) {
      int before = resumedStates.value(net);
      int due =
          resumedStates.due(net) == from.cycle() * period ? resumedStates.scheduled(net) : before;
      return Fragment.packOpening(before, due, due);
    }
    int first =
        switch (kind) {
          case ZERO, CLOCK -> Logic.ZERO;
          case STORE -> firstOutput(net);
          case ONE -> Logic.ONE;
          case INPUT, UNDRIVEN -> values[net];
          case DFF -> atZero ? circuit.firstValue(net, init) : values[net];
          default -> atZero ? Logic.X : circuit.evaluate(net, source -> values[source]);
        };
    int second = kind == Kind.DFF && !atZero ? values[circuit.fanin(net, 0)] : first;
    return Fragment.packOpening(values[net], first, second);
  }

  /** Returns what storage shows at time 0, while all its pins are x. */
  private int firstOutput(int net) {
    Cell cell = new Cell(circuit).at(net);
    int pair = cell.firstPair(init);
    int pins = circuit.faninCount(net);
    return cell.output(
        Cell.pairMask(pair, 0, pins), Cell.pairMask(pair, 1, pins) | ((1 << pins) - 1));
  }

  private Fragment.Routes routes(IntArrayList triples, int nets) {
    int[] start = new int[nets + 1];
    for (int i = 0; i < triples.size(); i += 3) {
      start[localNumbers[triples.get(i)]]++;
    }
    for (int net = 0; net < nets; net++) {
      start[net + 1] += start[net];
    }
    int[] workers = new int[triples.size() / 3];
    int[] ports = new int[workers.length];
    for (int i = 0; i < triples.size(); i += 3) {
      int route = --start[localNumbers[triples.get(i)]];
      workers[route] = triples.get(i + 1);
      ports[route] = triples.get(i + 2);
    }
    return new Fragment.Routes(start, workers, ports);
  }
}
