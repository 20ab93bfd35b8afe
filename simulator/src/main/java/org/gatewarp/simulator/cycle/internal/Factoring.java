package org.gatewarp.simulator.cycle.internal;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.Tables;

/**
 * Turns a truth table of up to six variables into few nodes of a {@link Graph}. Most cells are an
 * AND, an OR or an XOR of two parts with no variable in common, as {@code ab + cd} is. Any other is
 * split on the variable that leaves the least, which for a multiplexer is its selector.
 */
public final class Factoring {
  private static final int MOST_VARIABLES = 6;
  private static final long[] VARIABLES =
      IntStream.range(0, MOST_VARIABLES)
          .mapToLong(index -> Tables.variable(index, MOST_VARIABLES)[0])
          .toArray();

  private Factoring() {}

  /** Returns the literal of a table of 64 rows, given those of the variables that it depends on. */
  public static int literal(Graph graph, long table, int[] operands) {
    int support = support(table);
    if (Integer.bitCount(support) <= 1) {
      return (support == 0 ? Graph.FALSE : operands[Integer.numberOfTrailingZeros(support)])
          ^ (int) (table & 1);
    }
    for (int some = (support - 1) & support; some != 0; some = (some - 1) & support) {
      int others = support ^ some;
      for (int inverted = 0; inverted <= 1; inverted++) {
        long left = forAny(table ^ -inverted, others);
        long right = forAny(table ^ -inverted, some);
        if ((left & right) == (table ^ -inverted)) {
          return graph.and(literal(graph, left, operands), literal(graph, right, operands))
              ^ inverted;
        }
      }
      long left = atZero(table, others);
      if ((support(table ^ left) & some) == 0) {
        return graph.xor(literal(graph, left, operands), literal(graph, table ^ left, operands));
      }
    }
    int selector =
        IntStream.range(0, MOST_VARIABLES)
            .filter(index -> (support >> index & 1) != 0)
            .boxed()
            .min(
                Comparator.comparingInt(
                    index ->
                        Integer.bitCount(support(at(table, index, 0)))
                            + Integer.bitCount(support(at(table, index, 1)))))
            .orElseThrow();
    int low = literal(graph, at(table, selector, 0), operands);
    int high = literal(graph, at(table, selector, 1), operands);
    return graph.xor(low, graph.and(operands[selector], graph.xor(low, high)));
  }

  /** Returns a table with one variable held at a level. */
  private static long at(long table, int variable, int level) {
    long half = table >>> (level << variable) & ~VARIABLES[variable];
    return half | half << (1 << variable);
  }

  private static int support(long table) {
    int support = 0;
    for (int variable = 0; variable < MOST_VARIABLES; variable++) {
      support |= at(table, variable, 0) == table ? 0 : 1 << variable;
    }
    return support;
  }

  /** Returns where some values of a set of variables make a table true. */
  private static long forAny(long table, int variables) {
    int first = Integer.numberOfTrailingZeros(variables);
    return variables == 0
        ? table
        : forAny(at(table, first, 0) | at(table, first, 1), variables & (variables - 1));
  }

  private static long atZero(long table, int variables) {
    return variables == 0
        ? table
        : atZero(
            at(table, Integer.numberOfTrailingZeros(variables), 0), variables & (variables - 1));
  }
}
