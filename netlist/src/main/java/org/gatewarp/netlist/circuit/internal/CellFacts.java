package org.gatewarp.netlist.circuit.internal;

import java.util.List;
import java.util.Map;
import org.gatewarp.netlist.Circuit;

/**
 * What the flat circuit of a design does not tell of its cells.
 *
 * @param delays whether the cells have real delays. If not, the clock network is ideal.
 * @param borrowsTime whether paths may go on through open latches or generated clocks
 * @param firstOutputs for each net, the first output of the same instance, or {@link #WIRE}; empty
 *     if every net is an instance of its own
 * @param hashedInputDelay what stands for the input delay in a fingerprint. Stored files hold
 *     those, so a default delay is hashed as the one that real delays would call for.
 * @param idleLevels in a lowered design, the sources that cause resets, each with its level between
 *     them
 */
public record CellFacts(
    boolean delays,
    boolean borrowsTime,
    Clocking clocking,
    int[] firstOutputs,
    long hashedInputDelay,
    Map<Integer, Boolean> idleLevels,
    List<Bus> buses,
    List<PlacedCell> placed,
    Unused unused,
    InputColumns columns,
    Boundary boundary) {
  /**
   * What was read, and has no part in the circuit.
   *
   * @param loads the cells that do nothing but load a net, as diodes do
   * @param sdfFiles those in which no entry is about the design
   */
  public record Unused(List<PlacedCell> loads, List<String> sdfFiles) {}

  /** Marks a net that is no instance's, but a wire's delay on its way to one pin. */
  public static final int WIRE = -1;

  /** Those of a circuit with unit delays that no design stands behind. */
  public static final CellFacts NONE = plain(/* delays= */ false, 0);

  /** Returns the facts of a circuit that no design stands behind. */
  public static CellFacts plain(boolean delays, long inputDelay) {
    return new CellFacts(
        delays,
        /* borrowsTime= */ false,
        Clocking.NONE,
        new int[0],
        inputDelay,
        Map.of(),
        List.of(),
        List.of(),
        new Unused(List.of(), List.of()),
        InputColumns.PLAIN,
        Boundary.CLOSED);
  }

  /** Returns the same with other delays, clocks and instances. */
  public CellFacts clocked(boolean real, Clocking clocks, int[] instances) {
    return new CellFacts(
        real,
        borrowsTime,
        clocks,
        instances,
        hashedInputDelay,
        idleLevels,
        buses,
        placed,
        unused,
        columns,
        boundary);
  }

  /** Returns the same with what its timing showed. */
  public CellFacts timedBy(boolean borrows, long hashedDelay) {
    return new CellFacts(
        delays,
        borrows,
        clocking,
        firstOutputs,
        hashedDelay,
        idleLevels,
        buses,
        placed,
        unused,
        columns,
        boundary);
  }

  /** Returns the same with a design's buses, instances and ports. */
  public CellFacts ofDesign(
      List<Bus> allBuses,
      List<PlacedCell> cells,
      Unused rest,
      InputColumns inputs,
      Boundary ports) {
    return new CellFacts(
        delays,
        borrowsTime,
        clocking,
        firstOutputs,
        hashedInputDelay,
        idleLevels,
        allBuses,
        cells,
        rest,
        inputs,
        ports);
  }

  /** Returns the same with other {@link #idleLevels}. */
  public CellFacts resetBy(Map<Integer, Boolean> levels) {
    return new CellFacts(
        delays,
        borrowsTime,
        clocking,
        firstOutputs,
        hashedInputDelay,
        levels,
        buses,
        placed,
        unused,
        columns,
        boundary);
  }

  public boolean isWire(int net) {
    return net < firstOutputs.length && firstOutputs[net] == WIRE;
  }

  /** Returns the net that stands for all the outputs of an instance. */
  public int instance(int net) {
    return net < firstOutputs.length && firstOutputs[net] != WIRE ? firstOutputs[net] : net;
  }

  /** Returns the net that the user wrote, where a wire's delay stands between it and a pin. */
  public int driver(Circuit circuit, int net) {
    return isWire(net) ? circuit.fanin(net, 0) : net;
  }
}
