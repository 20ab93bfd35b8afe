package org.gatewarp.simulator.logic;

import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;

/**
 * A gate's state in one int: its latest output in the low two bits, and above them an index into a
 * table of outputs. The index counts the pins at 1 and at x, so a change of input is one addition
 * and an evaluation is one load, whatever the kind of gate.
 */
@API(status = API.Status.INTERNAL)
public final class Tally {
  /** What {@link #output} gives for a flip-flop, a LUT or a very wide gate. */
  public static final int IRREGULAR = 3;

  private static final int WIDEST = 15;
  private static final int X_WEIGHT = WIDEST + 1;
  private static final int TABLE_SIZE = X_WEIGHT * X_WEIGHT;
  private static final List<Kind> KINDS =
      List.of(Kind.BUF, Kind.NOT, Kind.AND, Kind.NAND, Kind.OR, Kind.NOR, Kind.XOR, Kind.XNOR);
  private static final int IRREGULAR_INDEX = KINDS.size() * WIDEST * TABLE_SIZE;
  private static final byte[] OUTPUTS = new byte[IRREGULAR_INDEX + 1];
  private static final int[] WEIGHTS = {0, 1, X_WEIGHT};
  private static final int[] DELTAS = new int[16];

  static {
    for (Kind kind : KINDS) {
      for (int pins = 1; pins <= WIDEST; pins++) {
        for (int unknowns = 0; unknowns <= pins; unknowns++) {
          for (int ones = 0; ones + unknowns <= pins; ones++) {
            OUTPUTS[base(kind, pins) + ones + unknowns * X_WEIGHT] =
                kind.output(pins - ones - unknowns, ones, unknowns);
          }
        }
      }
    }
    OUTPUTS[IRREGULAR_INDEX] = IRREGULAR;
    for (int from = 0; from < WEIGHTS.length; from++) {
      for (int to = 0; to < WEIGHTS.length; to++) {
        DELTAS[from << 2 | to] = (WEIGHTS[to] - WEIGHTS[from]) << 2;
      }
    }
  }

  private Tally() {}

  /** Returns a net's tally one tick before the run starts. */
  public static int opening(Fragment fragment, int net) {
    Circuit circuit = fragment.circuit();
    int index = base(circuit.kind(net), circuit.faninCount(net));
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      index += WEIGHTS[fragment.openingValue(circuit.fanin(net, pin), -1)];
    }
    return index << 2 | fragment.openingValue(net, -1);
  }

  /** Returns the output for the pins as they are now. */
  public static int output(int tally) {
    return OUTPUTS[Math.min(tally >>> 2, IRREGULAR_INDEX)];
  }

  /** Returns what to add to a reader's tally for a {@link Change} of one of its pins. */
  public static int delta(int change) {
    return DELTAS[change & 15];
  }

  private static int base(Kind kind, int pins) {
    int row = KINDS.indexOf(kind);
    return row < 0 || pins > WIDEST ? IRREGULAR_INDEX : (row * WIDEST + pins - 1) * TABLE_SIZE;
  }
}
