package org.gatewarp.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.VcdWriter;
import org.gatewarp.simulator.reference.Chip;
import org.gatewarp.simulator.reference.RandomChips;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.gatewarp.simulator.run.internal.TimingReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Slices of time against the sequential engine, under seeded schedules. */
class SliceTest {
  private static final int SEEDS = Seeds.of(300);

  @TempDir Path folder;
  private final Map<String, Long> seen = new TreeMap<>();

  /**
   * Returns all that a run writes. Odd seeds have a listener of their own, so workers send changes
   * and not text.
   */
  private static List<String> results(
      Netlist netlist, Simulation run, int seed, Consumer<Statistics> statistics)
      throws IOException {
    Trace trace = new Trace();
    ByteArrayOutputStream vcd = new ByteArrayOutputStream();
    long from = seed % 3 == 0 ? 7L * seed : 0;
    VcdWriter.Selection window =
        new VcdWriter.Selection(
            List.of("*"), from, seed % 5 == 0 ? from + 1 + 11L * seed : Long.MAX_VALUE);
    Activity activity = new Activity(netlist);
    (seed % 2 == 0 ? trace.listenToOutputs(run) : trace.listenTo(run))
        .onChanges(new VcdWriter(netlist, vcd, "vcd", window, seed % 4 == 0))
        .onChanges(activity);
    List<String> all = new ArrayList<>();
    Statistics done = run.onViolation(violation -> all.add(violation.toString())).run();
    statistics.accept(done);
    StringWriter saif = new StringWriter();
    activity.writeSaif(saif);
    all.addAll(trace.outputs());
    all.addAll(trace.changes());
    all.addAll((vcd.toString(UTF_8) + saif).lines().toList());
    all.add(done.netChanges() + " " + done.total(Counter.COMMITTED_EVENTS));
    return all;
  }

  private void compare(Netlist netlist, Supplier<Simulation> run, int seed) throws IOException {
    SeededPool pool = new SeededPool(1 + seed % 7, seed, false, seed % 4 == 1 ? 2 : 0);
    Simulation sliced =
        run.get()
            .engine(
                Engine.timeWarp(pool).kernel(KernelChoice.values()[seed / 7 % 3]).partitionTime())
            .clock(pool::nanos);
    assertIterableEquals(
        results(netlist, run.get().engine(Engine.sequential()), seed, unused -> {}),
        results(netlist, sliced, seed, this::note),
        "seed " + seed);
  }

  private void note(Statistics statistics) {
    Map<String, Object> settings = statistics.settings();
    Stream.of("slices", "mispredictions", "lost_workers")
        .forEach(key -> seen.merge(key, (Long) settings.getOrDefault(key, 0L), Long::sum));
    seen.merge(
        "gave up",
        "most predictions failed".equals(settings.get("unsliced_because")) ? 1L : 0,
        Long::sum);
  }

  private void assertAllHappened() {
    assertThat(seen).allSatisfy((key, count) -> assertThat(count).as(key).isPositive());
  }

  private static Stimulus repeated(List<String> vectors) {
    return Stimulus.of(Collections.nCopies(6, vectors).stream().flatMap(List::stream).toList());
  }

  @Test
  void theyCountTheCyclesOfTheWordKernel() {
    int cycles = 3000;
    SeededPool pool = new SeededPool(2, 1, false, 0);
    Statistics sliced =
        Simulation.of(Generators.random(300, 8, 8, 1), Stimulus.random(cycles, 1))
            .engine(Engine.timeWarp(pool).kernel(KernelChoice.WORDS).partitionTime())
            .clock(pool::nanos)
            .run();
    assertThat(sliced.total(Counter.WORD_CYCLES)).isBetween(cycles / 2L, (long) cycles);
  }

  @Test
  void plainCircuitsGiveTheSequentialResults() throws IOException {
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
      RandomCircuits.Case run = RandomCircuits.any(new Random(seed));
      compare(
          run.netlist(),
          () ->
              Simulation.of(run.netlist(), repeated(run.vectors()))
                  .period(run.period())
                  .init(run.init()),
          seed);
    }
    assertAllHappened();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void clockedDesignsGiveTheSequentialResults(boolean delays) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Chip chip = RandomChips.of(new Random(seed), feature -> true, seed / 2 % 2 == 0 ? 48 : 16);
      NetlistReader reader = chip.reader(folder, delays).inputDelay(1 + seed % 15);
      Netlist netlist = (delays && seed % 3 == 1 ? reader.violationX() : reader).read();
      // Left to choose its kernel, a run starts with true states, and only a longer one comes to
      // guess.
      List<String> vectors =
          Collections.nCopies(seed / 7 % 3 == 0 && seed % 2 == 0 ? 10 : 1, chip.vectors()).stream()
              .flatMap(List::stream)
              .toList();
      compare(
          netlist,
          () ->
              Simulation.of(netlist, repeated(vectors))
                  .period(chip.period())
                  .init(chip.initValue()),
          seed);
    }
    assertAllHappened();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void predictionsHoldWhereAllSettles(boolean delays) throws IOException {
    long slices = 0;
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Chip chip =
          RandomChips.of(
              new Random(seed), feature -> feature != RandomChips.Feature.UNKNOWNS, 4800);
      if (chip.reader(folder, false)
          .read()
          .whyTimed(chip.period(), chip.initValue(), () -> false)
          .isEmpty()) {
        SeededPool pool = new SeededPool(3, seed, false, 0);
        Map<String, Object> settings =
            Simulation.of(chip.reader(folder, delays).read(), repeated(chip.vectors()))
                .period(chip.period())
                .init(chip.initValue())
                .engine(Engine.timeWarp(pool).partitionTime())
                .clock(pool::nanos)
                .run()
                .settings();
        slices += (Long) settings.get("slices");
        seen.merge("wrong", (Long) settings.get("mispredictions"), Long::sum);
      }
    }
    // Real delays may let data overtake a late clock, which no prediction shows.
    assertThat(seen.get("wrong")).isLessThanOrEqualTo(delays ? slices / 4 : 0);
    assertThat(slices).isGreaterThan(SEEDS / 3);
  }

  @Test
  void aSlowWorkerTakesFewer() {
    SeededPool pool = new SeededPool(2, 1, false, 0);
    pool.slowLastWorker(4);
    List<Totals> totals =
        Simulation.of(Generators.multiplier(3), Stimulus.random(20_000, 1))
            .engine(Engine.timeWarp(pool).partitionTime())
            .clock(pool::nanos)
            .run()
            .perWorker();
    assertThat(totals.get(1).count(Counter.COMMITTED_EVENTS))
        .isBetween(1L, totals.get(0).count(Counter.COMMITTED_EVENTS) / 2);
  }

  @Test
  void autoSlicesALongRunAndLeavesAShortOneAlone() {
    assertThat(auto(10).settings())
        .containsEntry("engine", "sequential")
        .doesNotContainKey("slices");
    assertThat((Long) auto(1L << 40).settings().get("slices")).isPositive();
  }

  @Test
  void theTimedShareOfOneLegIsNotGivenAsTheRuns() throws IOException {
    Chip chip = RandomChips.of(new Random(1), feature -> false, 4800);
    Statistics run =
        auto(
            Simulation.of(chip.reader(folder, true).read(), Stimulus.random(1L << 40, 1))
                .period(chip.period())
                .onChanges((time, net, value) -> {}),
            50_000);
    assertThat(run.settings()).containsKey("slices");
    assertThat(run.settings().get(TimingReport.KEY))
        .asString()
        .endsWith("cycles, the longest stretch on one engine");
  }

  private static Statistics auto(long cycles) {
    return auto(
        Simulation.of(Generators.multiplier(8), Stimulus.random(cycles, 1)).countChanges(), 0);
  }

  /** Runs until workers have been started, on a clock that races from some cycle on. */
  private static Statistics auto(Simulation run, long racesFrom) {
    AtomicLong nanos = new AtomicLong();
    AtomicLong stride = new AtomicLong();
    return run.engine(new AutoEngine(2))
        .clock(() -> nanos.addAndGet(stride.get()))
        .onOutputs(
            (cycle, values) -> {
              stride.set(cycle < racesFrom ? 0 : 50_000_000);
              if (cycle >= racesFrom
                  && cycle % 100 == 0
                  && (cycle > 1_000_000
                      || Thread.getAllStackTraces().keySet().stream()
                          .anyMatch(thread -> thread.getName().startsWith("gatewarp-worker")))) {
                run.stop();
              }
            })
        .run();
  }
}
