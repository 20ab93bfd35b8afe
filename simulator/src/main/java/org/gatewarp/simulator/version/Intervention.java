package org.gatewarp.simulator.version;

import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;

/** Something done to a net in one version, at the start of a cycle. */
public record Intervention(int version, long cycle, Action action, int net) {
  /** What is done. A forced net's driver carries on unseen, and shows again on release. */
  public enum Action {
    FORCE_0,
    FORCE_1,
    FORCE_X,
    RELEASE,
    /** Inverts what a flip-flop captures at the cycle's edge; in cycle 0, its first value. */
    FLIP;

    /** Returns the action that forces a {@link Logic} value. */
    public static Action force(int value) {
      return List.of(FORCE_0, FORCE_1, FORCE_X).get(value);
    }
  }

  /** Whether a net is storage, which can be flipped. */
  public static boolean canFlip(Netlist netlist, int net) {
    Kind kind = netlist.circuit().kind(net);
    return kind == Kind.DFF || kind == Kind.STORE;
  }

  /** Returns this for each net that it acts on: a flip shows on all the outputs of its cell. */
  public List<Intervention> onEachNet(Netlist netlist) {
    CellFacts cells = netlist.annotations().cells();
    return action != Action.FLIP
        ? List.of(this)
        : IntStream.range(0, netlist.circuit().netCount())
            .filter(other -> cells.instance(other) == cells.instance(net))
            .mapToObj(other -> new Intervention(version, cycle, action, other))
            .toList();
  }
}
