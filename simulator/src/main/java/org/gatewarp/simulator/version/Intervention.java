package org.gatewarp.simulator.version;

import java.util.List;
import org.gatewarp.netlist.Logic;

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
}
