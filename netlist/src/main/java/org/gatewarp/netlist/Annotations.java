package org.gatewarp.netlist;

import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.circuit.internal.CellFacts;

/**
 * What a netlist of cells knows beyond its circuit.
 *
 * @param signals every name of every net that the user wrote; empty if each net has just its own
 * @param outputNames the output ports, which may be further names of their nets; or empty
 * @param clockPort the first clock's name, or ""
 * @param whyExplicit what rules out an implicit clock and unit delays, or "" if nothing does
 * @param inputDelay how long after each edge the inputs change
 * @param settleTime with explicit clocks, the shortest period that the longest path allows
 * @param checks for a net whose cell has timing checks, the instance and then what each check is
 * @param cells what passes and kernels need to know of the instances and their clocks
 */
public record Annotations(
    List<Signal> signals,
    List<String> outputNames,
    String clockPort,
    String whyExplicit,
    long inputDelay,
    long settleTime,
    Map<Integer, List<String>> checks,
    @API(status = API.Status.INTERNAL) CellFacts cells) {

  /** Those of a .bench file. */
  public static final Annotations NONE =
      new Annotations(List.of(), List.of(), "", "", 0, 0, Map.of());

  /** Describes a circuit that no design stands behind. If it is explicit, it has real delays. */
  public Annotations(
      List<Signal> signals,
      List<String> outputNames,
      String clockPort,
      String whyExplicit,
      long inputDelay,
      long settleTime,
      Map<Integer, List<String>> checks) {
    this(
        signals,
        outputNames,
        clockPort,
        whyExplicit,
        inputDelay,
        settleTime,
        checks,
        CellFacts.plain(!whyExplicit.isEmpty(), inputDelay));
  }

  /** A net's name within the instances of {@code scope}, outermost first. */
  public record Signal(List<String> scope, String name, int net) {
    /** Returns the name with its scope, as in {@code core/alu/carry}. */
    public String path() {
      return scope.isEmpty() ? name : String.join("/", scope) + "/" + name;
    }
  }
}
