package org.gatewarp.simulator.kernel.timed.settled.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.rules.internal.CheckedCell;
import org.gatewarp.simulator.kernel.timed.rules.internal.PinLog;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;

/**
 * The nets that a {@link Proof} leaves timed, as a design of their own. Its inputs are the ports
 * and the untimed flip-flops that they read, whose changes and times are known exactly. So nothing
 * else need be timed, and their glitches are the true ones.
 */
public final class TimedCones {
  public static final int ABSENT = -1;

  public final CompiledDesign design;

  /**
   * Each of its nets in the whole design. The nodes past the nets are in the same order in both.
   */
  public final int[] wholeNets;

  /** Each net of the whole design here, or {@link #ABSENT}. */
  public final int[] ownNets;

  private final CellTables whole;
  private final int inputs;

  public TimedCones(Proof proof) {
    whole = proof.design.tables;
    Fragment all = whole.fragment;
    int[] nets = IntStream.concat(proof.launching.stream(), proof.timed.stream()).toArray();
    int[] own = new int[all.nets()];
    Arrays.fill(own, ABSENT);
    IntStream.range(0, nets.length).forEach(net -> own[nets[net]] = net);
    wholeNets = nets;
    ownNets = own;
    inputs = proof.launching.cardinality();
    int storage = (int) proof.timed.stream().filter(whole::stores).count();
    byte[] owned = new byte[nets.length];
    Arrays.fill(owned, (byte) 1);
    design =
        new CompiledDesign(
            new Fragment(
                new Circuit(all.circuit().parts().select(nets, inputs, net -> own[net])),
                new int[0],
                inputs,
                storage,
                inputs + storage,
                Arrays.stream(nets).map(net -> all.globalNets()[net]).toArray(),
                owned,
                new byte[0],
                new int[0],
                new Fragment.Routes(new int[nets.length + 1], new int[0], new int[0]),
                new Fragment.Offsets(0, 0, 0),
                all.clocking().of(nets)));
    assert design.tables.graph.nodes - nets.length == whole.graph.nodes - all.nets();
  }

  public boolean areEmpty() {
    return wholeNets.length == 0;
  }

  /** Returns its share of a state of the whole design. What is due at its inputs stays behind. */
  public KernelState cut(KernelState from) {
    KernelState part = new KernelState(design.tables);
    part.time = from.time;
    for (int node = 0; node < design.tables.graph.nodes; node++) {
      part.values[node] = from.values[wholeNode(node)];
      if (node >= inputs) {
        copy(whole, from, wholeNode(node), design.tables, part, node);
      }
    }
    return part;
  }

  /** Puts its share back. */
  public void paste(KernelState part, KernelState into) {
    for (int node = inputs; node < design.tables.graph.nodes; node++) {
      copy(design.tables, part, node, whole, into, wholeNode(node));
    }
  }

  private int wholeNode(int node) {
    return node < wholeNets.length ? wholeNets[node] : node - wholeNets.length + ownNets.length;
  }

  private static void copy(
      CellTables fromTables,
      KernelState from,
      int node,
      CellTables toTables,
      KernelState to,
      int target) {
    to.values[target] = from.values[node];
    to.schedule(target, from.scheduled[node], from.due[node]);
    if (fromTables.stores(node)) {
      to.stored[target] = from.stored[node];
      to.due[toTables.alarmOf(target)] = from.due[fromTables.alarmOf(node)];
    }
    CheckedCell checked = fromTables.checked(node);
    if (checked != null) {
      PinLog source = from.log.at(checked.index);
      PinLog log = to.log.at(requireNonNull(toTables.checked(target)).index);
      log.dropFrom(0);
      for (int event = 0; event < source.size(); event++) {
        log.add(source.time(event), source.rows(event), NetStates.LONG_AGO);
      }
    }
  }
}
