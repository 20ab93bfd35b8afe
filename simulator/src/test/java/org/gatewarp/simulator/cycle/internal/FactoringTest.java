package org.gatewarp.simulator.cycle.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.Tables;
import org.junit.jupiter.api.Test;

class FactoringTest {
  private static Program program(long table) {
    Graph graph = new Graph(6, 16);
    return new Program(
        graph,
        new int[] {
          Factoring.literal(graph, table, IntStream.range(0, 6).map(Graph::source).toArray())
        });
  }

  private static long variable(int index) {
    return Tables.variable(index, 6)[0];
  }

  @Test
  void anyTableKeepsItsMeaning() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      long table = trial % 4 == 0 ? random.nextLong() : 0;
      for (int step = random.nextInt(8); step > 0; step--) {
        long operand = variable(random.nextInt(6)) ^ -random.nextInt(2);
        table = List.of(table & operand, table | operand, table ^ operand).get(random.nextInt(3));
      }
      Interpreter interpreter = new Interpreter(program(table));
      long[] words = new long[interpreter.words()];
      IntStream.range(0, 6).forEach(index -> words[index] = variable(index));
      interpreter.run(words);
      assertThat(words[6]).isEqualTo(table);
    }
  }

  @Test
  void usualCellsTakeAsFewNodesAsTheirFormulas() {
    long twoPairs = (variable(0) & variable(2)) | (variable(1) & variable(3));
    long multiplexer = (variable(2) & variable(0)) | (~variable(2) & variable(1));
    // One more step stores the result.
    assertThat(program(~twoPairs).steps).hasSize(3 + 1);
    assertThat(program(multiplexer).steps).hasSize(3 + 1);
  }
}
