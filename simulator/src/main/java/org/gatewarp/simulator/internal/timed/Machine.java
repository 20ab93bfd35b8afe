package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.internal.model.CellModel;
import org.gatewarp.netlist.internal.model.CellTiming;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.logic.Fragment;
import org.jspecify.annotations.Nullable;

/** The parts of a {@link TimedKernel}, put together for a fragment. They hold all its state. */
final class Machine {
  final Fragment fragment;
  final Wiring wiring;
  final PathDelays delays;
  final CheckedCells checked;
  final NodeStates states;
  final ClockedFlipFlops flipFlops;
  final StorageCells storage;
  final IdealNetwork ideal;

  /**
   * It has an entry for each node's next change, and after those one to wake each net's storage.
   */
  final TimingWheel wheel;

  /** The readers that take time. */
  final Wiring.Fanout fanout;

  Machine(
      Fragment fragment,
      Timetable.Shape shape,
      KernelStart from,
      @Nullable Forces forces,
      KernelListener listener) {
    this.fragment = fragment;
    long start = from.time();
    CellModel model = new CellModel(fragment.circuit());
    checked = new CheckedCells(fragment, shape.period(), from, listener);
    Cell cell = new Cell(fragment.circuit());
    delays = new PathDelays(fragment.nets());
    for (int net = 0; net < fragment.nets(); net++) {
      if (fragment.circuit().kind(net).hasTiming()
          && (cell.at(net).entries() > 0 || cell.extensions() != 0)) {
        CellTiming timing = CellTiming.of(cell);
        delays.add(net, model.type(net), timing.arcs());
        checked.add(net, model.type(net), timing);
      }
    }
    delays.close();
    checked.close();
    wiring = new Wiring(model, fragment.clocking(), net -> checked.of(net) == null);
    states = new NodeStates(wiring, forces);
    flipFlops = new ClockedFlipFlops(wiring, checked, start);
    storage = new StorageCells(states, checked, flipFlops, shape);
    wheel = new TimingWheel(wiring.nodes + storage.end(), delays.longest(), start);
    ideal = new IdealNetwork(states);
    fanout = wiring.fanout(this::isTimedPin);
  }

  private boolean isTimedPin(int node, int pin) {
    return node >= wiring.nets
        || !(wiring.isIdeal(node)
            || wiring.circuit.kind(node) == Kind.DFF
            || flipFlops.clockPin(node) == pin);
  }

  /** Returns the entry of the wheel that wakes some storage. */
  int alarmOf(int net) {
    return wiring.nodes + net;
  }

  /** Works out every row from the values of the nodes. */
  void connect() {
    for (int node = 0; node < wiring.nodes; node++) {
      states.adjust(fanout, node, states.values[node]);
      ideal.adjust(node, states.values[node]);
    }
    Arrays.setAll(states.seen, states::place);
    System.arraycopy(states.values, 0, states.earlier, 0, wiring.nodes);
  }
}
