package org.gatewarp.simulator.logic;

import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.circuit.internal.Clocking;

/**
 * The part of a circuit that one cluster, or one worker's gates, simulate. Its nets have local
 * numbers, in this order: primary inputs, imports, flip-flops, constants, and gates with each after
 * the gates that it reads. All but the gates are called sources.
 *
 * @param inputColumns the place in a vector of each primary input
 * @param imports how many nets come from other fragments
 * @param globalNets each net's number in the whole circuit
 * @param owned 1 for each net that this fragment speaks for, else 0
 * @param opening each net's first three values; see {@link #openingValue}
 * @param outputNets the nets that are sampled here
 * @param offsets where this fragment's share starts in its worker's ports and results
 * @param clocking how edges reach its storage, by local numbers
 */
@API(status = API.Status.INTERNAL)
public record Fragment(
    Circuit circuit,
    int[] inputColumns,
    int imports,
    int flipFlops,
    int sources,
    int[] globalNets,
    byte[] owned,
    byte[] opening,
    int[] outputNets,
    Routes routes,
    Offsets offsets,
    Clocking clocking) {

  /** Makes one without an ideal clock network. */
  public Fragment(
      Circuit circuit,
      int[] inputColumns,
      int imports,
      int flipFlops,
      int sources,
      int[] globalNets,
      byte[] owned,
      byte[] opening,
      int[] outputNets,
      Routes routes,
      Offsets offsets) {
    this(
        circuit,
        inputColumns,
        imports,
        flipFlops,
        sources,
        globalNets,
        owned,
        opening,
        outputNets,
        routes,
        offsets,
        Clocking.NONE);
  }

  /** The first port, sample and state byte of a fragment, within its worker's. */
  public record Offsets(int port, int sample, int state) {}

  /**
   * Where the events of each net go. A port is one fragment's import of one net.
   *
   * @param start where each net's routes start in the other two arrays, and where the last end
   */
  public record Routes(int[] start, int[] workers, int[] ports) {
    public boolean exports(int net) {
      return start[net] != start[net + 1];
    }
  }

  public int nets() {
    return circuit.netCount();
  }

  public int inputs() {
    return inputColumns.length;
  }

  public int firstFlipFlop() {
    return inputs() + imports;
  }

  /** Whether the net's values are computed here, rather than given by a vector or a message. */
  public boolean computes(int net) {
    return net >= firstFlipFlop();
  }

  /**
   * Returns a net's value at tick -1, 0 or 1 from the start of the run, as far as the snapshot
   * alone decides it. Every fragment is told the same, so these changes need no messages.
   */
  public int openingValue(int net, int tick) {
    return (opening[net] >> (2 * (tick + 1))) & 3;
  }

  static byte packOpening(int before, int first, int second) {
    return (byte) (before | first << 2 | second << 4);
  }

  /** Returns the net that each flip-flop captures. */
  public int[] flipFlopInputs() {
    return IntStream.range(0, flipFlops).map(i -> circuit.fanin(firstFlipFlop() + i, 0)).toArray();
  }
}
