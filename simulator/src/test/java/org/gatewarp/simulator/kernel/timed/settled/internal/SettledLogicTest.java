package org.gatewarp.simulator.kernel.timed.settled.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.simulator.Seeds;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.run.Job;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Both ways to settle, against a plain evaluation of every cell. */
class SettledLogicTest {
  @TempDir Path folder;

  /** Returns a busy design: many exclusive ors, among other gates, between few flip-flops. */
  private static Chip busy(Random random) {
    List<Chip.Part> parts = new ArrayList<>();
    List<String> nets = new ArrayList<>(List.of("i0", "i1"));
    IntStream.range(0, 20).forEach(index -> nets.add("q" + index + (index % 3 == 0 ? "n" : "")));
    for (int index = 0; index < 480; index++) {
      if (index == 400) {
        // An x on these reaches the last gates alone, which leaves the rest busy.
        nets.retainAll(nets.subList(400, nets.size()).stream().toList());
        nets.addAll(List.of("i2", "i2", "i2", "q20", "q21", "q22"));
      }
      String type =
          List.of("XOR", "XOR", "XOR", "SIX", "MUX", "NAND", "OR", "INV").get(random.nextInt(8));
      int pins = Map.of("INV", 1, "MUX", 3, "SIX", 6).getOrDefault(type, 2);
      parts.add(
          new Chip.Part(
              type,
              "g" + index,
              Stream.generate(() -> nets.get(random.nextInt(nets.size()))).limit(pins).toList(),
              new int[pins][3]));
      nets.add("g" + index);
    }
    for (int index = 0; index < 23; index++) {
      // The reset is synchronous, and clears an x.
      parts.add(
          new Chip.Part(
              "AND",
              "d" + index,
              List.of("rn", "g" + ((index < 20 ? 399 : 499) - index)),
              new int[2][3]));
      parts.add(
          new Chip.Part(
              "RISE", "q" + index, List.of("clk", "d" + index, "one", "one"), new int[4][3]));
    }
    return new Chip(
        parts,
        Stream.concat(Stream.of("g370", "g371", "q1", "q21"), nets.stream().skip(60)).toList(),
        List.of(new Chip.Wave("clk", 1000, 0)),
        List.of(),
        1000,
        '0',
        Set.of());
  }

  @Test
  void tablesAndCompiledCodeTakeTurnsUnseen() throws IOException {
    for (int seed = 0; seed < Seeds.of(4); seed++) {
      Random random = new Random(seed);
      Netlist netlist = busy(random).reader(folder, true).read();
      Job job = Job.brief(netlist, 1000, Logic.ZERO, false);
      Fragment fragment = Slicer.whole(job, job.beginning()).fragments(0).get(0);
      CellTables tables = new CompiledDesign(fragment).tables;
      CellModel cells = new CellModel(fragment.circuit());
      Proof proof =
          new Proof(new SettledDesign(tables), net -> false, new Lessons(fragment.nets()));
      SettledLogic logic = new SettledLogic(proof, fragment.outputNets(), Runnable::run);
      KernelState model = new KernelState(tables);
      Arrays.setAll(
          new int[fragment.nets()],
          net ->
              model.values[net] =
                  fragment.circuit().kind(net) == Kind.ONE ? Logic.ONE : Logic.ZERO);
      proof.flipFlops.stream()
          .forEach(
              net -> model.values[net] = (byte) tables.storage(net).type.drive(0, Cell.pair(0)));
      settle(cells, tables, model);
      logic.load(model);
      int compiledCycles = 0;
      int compiledWithX = 0;
      for (int cycle = 0; cycle < 12_000; cycle++) {
        for (int net = 0; net < fragment.inputs(); net++) {
          String name = netlist.netName(fragment.globalNets()[net]);
          boolean isReset = name.equals("rn");
          model.values[net] =
              (byte)
                  (isReset
                      ? Math.min(1, (cycle + 990) % 1000)
                      : cycle % 1000 == 5
                              || (seed % 2 == 1 && name.equals("i2") && random.nextInt(3) == 0)
                          ? 2
                          : random.nextInt(2));
          logic.set(net, model.values[net]);
        }
        settle(cells, tables, model);
        for (int net : fragment.outputNets()) {
          assertThat(logic.value(net)).isEqualTo(model.values[net]);
        }
        if (cycle % 700 == 0) {
          KernelState stored = new KernelState(tables).copyFrom(model);
          Arrays.fill(stored.values, fragment.sources(), fragment.nets(), Logic.X);
          logic.store(stored);
          assertThat(stored.values).isEqualTo(model.values);
        }
        logic.launch(logic.capture());
        compiledCycles += logic.isCompiled() ? 1 : 0;
        compiledWithX +=
            logic.isCompiled()
                    && Arrays.stream(fragment.outputNets())
                        .anyMatch(net -> model.values[net] == Logic.X)
                ? 1
                : 0;
        byte[] before = model.values.clone();
        proof.flipFlops.stream()
            .forEach(
                net ->
                    model.values[net] =
                        (byte)
                            tables
                                .storage(net)
                                .type
                                .drive(
                                    0,
                                    Cell.pair(
                                        before[tables.graph.source(net, dataPin(tables, net))])));
      }
      assertThat(compiledCycles).as("seed %d", seed).isBetween(1000, 11_999);
      assertThat(compiledWithX).isGreaterThanOrEqualTo(seed % 2 * 1000);
    }
  }

  private static int dataPin(CellTables tables, int net) {
    return Integer.numberOfTrailingZeros(tables.storage(net).dataPins);
  }

  private static void settle(CellModel cells, CellTables tables, KernelState state) {
    for (int net = tables.fragment.sources(); net < tables.graph.nets; net++) {
      state.values[net] = cells.evaluate(net, state.values, 0);
    }
  }
}
