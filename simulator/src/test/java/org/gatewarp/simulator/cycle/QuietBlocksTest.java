package org.gatewarp.simulator.cycle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.cycle.internal.BytecodeCompiler;
import org.gatewarp.simulator.cycle.internal.Interpreter;
import org.gatewarp.simulator.cycle.internal.Program;
import org.gatewarp.simulator.cycle.internal.QuietBlocks;
import org.junit.jupiter.api.Test;

class QuietBlocksTest {
  @Test
  void blocksWhoseSourcesAreStillAreSkippedAndNothingChanges() {
    Netlist netlist = Generators.tile(Generators.multiplier(12), 6);
    Program program = GraphBuilder.build(Ports.of(netlist), CycleLogic.Variant.PLAIN, List.of());
    Interpreter whole = new Interpreter(program);
    Segment[] code = BytecodeCompiler.compile(program);
    QuietBlocks quiet = new QuietBlocks(program);
    long[] skipping = new long[whole.words()];
    long[] plain = new long[whole.words()];
    Random random = new Random(1);
    int passes = 200;
    long run = 0;
    for (int pass = 0; pass < passes; pass++) {
      int source = random.nextInt(program.sources());
      plain[source] = random.nextLong();
      skipping[source] = plain[source];
      whole.run(plain);
      long[] blocks = quiet.toRun(skipping);
      for (int i = 0; i < code.length; i++) {
        code[i].run(skipping, blocks[i]);
        run += Long.bitCount(blocks[i]);
      }
      int end = program.sources() + program.sinks.length;
      assertThat(Arrays.copyOf(skipping, end))
          .as("pass %d", pass)
          .isEqualTo(Arrays.copyOf(plain, end));
    }
    assertThat(run).isBetween((long) passes, (long) passes * program.blocks() / 2);
  }
}
