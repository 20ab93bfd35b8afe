package org.gatewarp.netlist.liberty;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Formula;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.netlist.library.internal.Parts;
import org.jspecify.annotations.Nullable;

/**
 * One stored bit of a Liberty cell.
 *
 * @param variables its name, and that of its inverse unless it has none
 * @param reads the pins and variables that it depends on
 * @param builder makes the type of a part that holds it
 */
record LibertyStore(
    List<String> variables, List<String> reads, Function<Parts.Part, Shape> builder) {
  private static final String NO_INVERSE = " inverse";

  /** Storage is a Boolean description, or else a table of steps. */
  record Shape(CellType.@Nullable Storage storage, ExactTables.@Nullable Step step) {}

  /** Returns the variables of a part's tables. */
  static List<String> variablesOf(Parts.Part part) {
    List<String> all = new ArrayList<>(part.inputs());
    all.addAll(part.state());
    all.addAll(part.state().size() == 1 ? List.of(NO_INVERSE) : List.of());
    return all;
  }

  /**
   * Returns the stores of a flip-flop or a latch.
   *
   * @param formulas its clock, data, clear and preset
   * @param both what each variable does while clear and preset both hold: L, H, N, T or X
   */
  static List<LibertyStore> of(
      boolean latch, List<String> names, List<String> formulas, String both) {
    List<String> reads =
        formulas.stream().flatMap(formula -> Formula.names(formula).stream()).toList();
    if (both.matches("[LHX]{2}")) {
      byte[] values = both.replace('L', '0').replace('H', '1').getBytes(UTF_8);
      return List.of(
          new LibertyStore(
              names,
              reads,
              part ->
                  new Shape(
                      storage(
                          latch, formulas, part, Logic.parse(values[0]), Logic.parse(values[1])),
                      null)));
    }
    if (!splits(both)) {
      return List.of(
          new LibertyStore(
              names, reads, part -> new Shape(null, steps(latch, formulas, part, both.charAt(0)))));
    }
    String inverted =
        both.charAt(0) + both.substring(1).replace('L', 'h').replace('H', 'L').replace('h', 'H');
    return IntStream.range(0, 2)
        .mapToObj(
            half ->
                new LibertyStore(
                    List.of(half == 0 ? names.get(0) : inverseOf(names.get(1))),
                    reads,
                    part -> new Shape(null, steps(latch, formulas, part, inverted.charAt(half)))))
        .toList();
  }

  /**
   * Whether the second variable is not always the first's inverse, and so needs a store of its own.
   */
  static boolean splits(String both) {
    return !both.matches("[LHX]{2}|NN|TT");
  }

  /**
   * Returns the variable of that store. It holds the inverse, so that it starts as the first does.
   */
  static String inverseOf(String second) {
    return "not$" + second;
  }

  private static CellType.Storage storage(
      boolean latch, List<String> formulas, Parts.Part part, int first, int second) {
    List<long[]> tables =
        formulas.stream()
            .map(formula -> Formula.table(formula, variablesOf(part), Formula.Syntax.LIBERTY))
            .toList();
    return new CellType.Storage(
        latch,
        tables.get(0),
        tables.get(1),
        tables.get(2),
        tables.get(3),
        (byte) first,
        (byte) second);
  }

  private static ExactTables.Step steps(
      boolean latch, List<String> formulas, Parts.Part part, char both) {
    CellType.Storage storage = storage(latch, formulas, part, Logic.X, Logic.X);
    CellType type =
        new CellType("", part.inputs(), variablesOf(part), List.of(), storage, Set.of());
    Behaviour plain = Behaviour.of(type, new CellType.Output("", storage.data(), null));
    int bothHold = 1 << StorageRule.CLEAR | 1 << StorageRule.PRESET;
    return overUnknowns(
        (before, pin, to, state) -> {
          int after = Rows.with(before, pin, to);
          if ((StorageRule.entry(plain, after, Cell.pair(state)) & bothHold) != bothHold) {
            return plain.next(before, after, Cell.pair(state)) & 3;
          }
          boolean begins =
              (StorageRule.entry(plain, before, Cell.pair(state)) & bothHold) != bothHold;
          return switch (both) {
            case 'L' -> Logic.ZERO;
            case 'H' -> Logic.ONE;
            case 'N' -> state;
            case 'T' -> begins ? state ^ 1 : state;
            default -> Logic.X;
          };
        });
  }

  /**
   * Extends steps on 0s and 1s to x: the result is known if every way of filling in the x agrees.
   */
  static ExactTables.Step overUnknowns(ExactTables.Step known) {
    LongIntHashMap results = new LongIntHashMap();
    return new ExactTables.Step() {
      @Override
      public int next(int before, int pin, int to, int state) {
        return results.getIfAbsentPut(
            (long) before << 8 | pin << 4 | to << 2 | state, () -> work(before, pin, to, state));
      }

      private int work(int before, int pin, int to, int state) {
        int unknown = Rows.firstPin(Rows.unknowns(before));
        IntUnaryOperator filled;
        if (Rows.unknowns(before) != 0) {
          filled = value -> next(Rows.with(before, unknown, value), pin, to, state);
        } else if (to == Logic.X) {
          filled = value -> next(before, pin, value, state);
        } else if (state == Logic.X) {
          filled = value -> next(before, pin, to, value);
        } else {
          return known.next(before, pin, to, state);
        }
        return filled.applyAsInt(0) == filled.applyAsInt(1) ? filled.applyAsInt(0) : Logic.X;
      }
    };
  }
}
