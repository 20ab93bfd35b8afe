package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;

/** The cells that wiring turns into. */
final class BuiltInTypes {
  private static final Library GENERIC = new Library();

  static final CellType THREE_STATE = GENERIC.generic("$_TBUF_");
  static final CellType LATCH = GENERIC.generic("$_DLATCH_P_");

  /** A wire's delay on its way to one pin. */
  static final CellType WIRE = gate("wire", "A").output("Y", "A", "0").build(Set.of());

  /** The same where z must get through. */
  static final CellType FLOATING_WIRE = exact(WIRE, ExactTables.Fit.ALWAYS, row -> row);

  /** Says whether a driver pulls its net high, and whether low. At z it does neither. */
  static final CellType PULLS =
      exact(
          gate("pulls", "A").output("HIGH", "A", "0").output("LOW", "!A", "0").build(Set.of()),
          ExactTables.Fit.WITH_KNOWN_VALUES,
          value -> pull(value, Logic.ONE),
          value -> pull(value, Logic.ZERO));

  /** A net is z if nothing pulls it, and x if it is pulled both ways. */
  static final CellType BUS =
      exact(
          gate("bus", "HIGH", "LOW").output("Y", "HIGH", "!(HIGH ^ LOW)").build(Set.of()),
          ExactTables.Fit.ALWAYS,
          row ->
              row == 0 ? Rows.Z : Rows.digit(row, 0) + Rows.digit(row, 1) == 1 ? row & 1 : Logic.X);

  /** A net that keeps its value while nothing pulls it. */
  static final CellType KEPT_BUS =
      new CellType.Builder("kept bus", List.of("HIGH", "LOW"), List.of("Q", "QN"))
          .storage(true, "0", "0", "LOW", "HIGH", "xx")
          .output("Y", "Q", "0")
          .build(Set.of());

  /** Verilog's {@code !==}. */
  static final CellType DIFFERS =
      exact(
          gate("!==", "A", "B").output("Y", "A ^ B", "0").build(Set.of()),
          ExactTables.Fit.WITH_KNOWN_VALUES,
          row -> Rows.digit(row, 0) == Rows.digit(row, 1) ? 0 : 1);

  private BuiltInTypes() {}

  private static CellType.Builder gate(String name, String... inputs) {
    return new CellType.Builder(name, List.of(inputs), List.of());
  }

  /** Says whether a driver's value pulls its net to a level. */
  static int pull(int value, int level) {
    return value == Logic.X ? Logic.X : value == level ? 1 : 0;
  }

  private static CellType exact(
      CellType type, ExactTables.Fit fit, IntUnaryOperator... valueOfRow) {
    List<CellType.Output> outputs = new ArrayList<>();
    for (CellType.Output plain : type.outputs()) {
      ExactTables tables =
          ExactTables.ofSwitch(type.inputs().size(), fit, valueOfRow[outputs.size()]);
      outputs.add(new CellType.Output(plain.name(), plain.function(), plain.threeState(), tables));
    }
    return type.withOutputs(outputs);
  }
}
