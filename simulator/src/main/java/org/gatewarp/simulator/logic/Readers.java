package org.gatewarp.simulator.logic;

import java.util.function.Predicate;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;

/**
 * The gates that read each net, in flat arrays for inner loops.
 *
 * @param start where each net's readers start in {@code gates}, and where the last ones end
 */
@API(status = API.Status.INTERNAL)
public record Readers(int[] start, int[] gates) {
  /** Lists the readers of the kinds that are wanted. */
  public static Readers of(Circuit circuit, Predicate<Kind> wanted) {
    int[] start = new int[circuit.netCount() + 1];
    int[] gates = new int[circuit.pinCount()];
    int count = 0;
    for (int net = 0; net < circuit.netCount(); net++) {
      for (int i = 0; i < circuit.fanoutCount(net); i++) {
        if (wanted.test(circuit.kind(circuit.fanout(net, i)))) {
          gates[count++] = circuit.fanout(net, i);
        }
      }
      start[net + 1] = count;
    }
    return new Readers(start, gates);
  }
}
