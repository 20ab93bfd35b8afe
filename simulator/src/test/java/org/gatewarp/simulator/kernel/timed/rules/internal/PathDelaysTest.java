package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Random paths of a cell with three pins, against the words of IEEE 1364, section 14.3.3. */
class PathDelaysTest {
  private static final int PINS = 3;
  private static final CellType GATE =
      new CellType.Builder("g", List.of("A", "B", "C"), List.of())
          .output("Y", "A ^ B ^ C", "0")
          .build(Set.of());
  private static final Behaviour TYPE = Behaviour.of(GATE, GATE.outputs().get(0));

  /** A condition is that one pin is 1. */
  private record Path(int pin, Edge edge, int rise, int fall, int ifPin, boolean strict) {
    Arc arc() {
      return new Arc(
          pin,
          edge,
          0,
          rise,
          fall,
          ifPin < 0 ? null : Tables.variable(ifPin, PINS),
          null,
          strict && ifPin >= 0);
    }

    boolean fires(int before, int after) {
      int from = Rows.digit(before, pin);
      int to = Rows.digit(after, pin);
      int condition = ifPin < 0 ? 1 : Rows.digit(after, ifPin);
      return from != to
          && edge.matches(from, to)
          && (condition == 1 || (condition == Logic.X && !strict));
    }

    int delay(int from, int to) {
      return from == 0 || to == 1 ? rise : fall;
    }
  }

  private static int expected(List<Path> paths, int before, int after, int from, int to, int idle) {
    List<Path> active = paths.stream().filter(path -> path.fires(before, after)).toList();
    return active.stream()
        .filter(
            path ->
                path.ifPin >= 0
                    || active.stream()
                        .noneMatch(other -> other.pin == path.pin && other.ifPin >= 0))
        .mapToInt(path -> path.delay(from, to))
        .min()
        .orElse(idle);
  }

  @ParameterizedTest
  @EnumSource(Clocking.Host.class)
  void theLeastActivePathCounts(Clocking.Host host) {
    int least = host == Clocking.Host.INSTANT ? 0 : 1;
    for (int seed = 0; seed < 150; seed++) {
      Random random = new Random(seed);
      boolean conditions = seed % 3 == 0;
      List<Path> paths =
          Stream.generate(
                  () ->
                      new Path(
                          random.nextInt(PINS),
                          Edge.values()[Math.max(0, random.nextInt(6) - 3)],
                          random.nextInt(9),
                          random.nextInt(9),
                          conditions ? random.nextInt(PINS + 2) - 2 : -1,
                          random.nextBoolean()))
              .limit(seed % 9)
              .toList();
      int idle = seed % 7 == 0 ? 5 : 0;
      List<Arc> arcs = new ArrayList<>(paths.stream().map(Path::arc).toList());
      if (idle > 0) {
        arcs.add(new Arc(2, Edge.ANY, 0, idle, idle, null, null, true));
      }
      PathDelays delays = new PathDelays(3, host);
      delays.add(0, TYPE, paths.stream().skip(1).map(Path::arc).toList());
      delays.add(1, TYPE, arcs);
      delays.close();
      for (int before : Rows.all(PINS)) {
        for (int after : Rows.all(PINS)) {
          int from = random.nextInt(3);
          int to = (from + 1 + random.nextInt(2)) % 3;
          assertThat(delays.of(1, before, after, from, to))
              .isEqualTo(Math.max(least, expected(paths, before, after, from, to, idle)));
        }
      }
      assertThat(delays.areUnit()).isEqualTo(arcs.isEmpty() && least == 1);
      assertThat(delays.longest())
          .isEqualTo(arcs.stream().mapToInt(Arc::longest).reduce(1, Math::max));
      assertShortcuts(delays, paths, idle);
    }
  }

  /** What the level loop asks must agree with the whole rule. */
  private static void assertShortcuts(PathDelays delays, List<Path> paths, int idle) {

    boolean isSimple = idle == 0 && paths.stream().allMatch(path -> path.ifPin < 0);
    for (int pin = 0; pin < PINS; pin++) {
      int own = pin;
      IntSummaryStatistics all = new IntSummaryStatistics();
      List<Path> fromPin = paths.stream().filter(path -> path.pin == own).toList();
      assertThat(delays.pinsWithPaths(1) >> (2 * pin) & 3).isEqualTo(fromPin.isEmpty() ? 0 : 1);
      assertThat(delays.isFixedFrom(1, pin))
          .isEqualTo(!fromPin.isEmpty() && fromPin.stream().allMatch(path -> path.ifPin < 0));
      for (int change = 0; change < 4; change++) {
        int before = Rows.with(0, pin, 1 - change / 2);
        int after = Rows.with(0, pin, change / 2);
        int delay = delays.between(1, pin, change / 2, change % 2);
        assertThat(delay)
            .isEqualTo(
                Math.max(
                    delays.least,
                    expected(paths, before, after, 1 - change % 2, change % 2, idle)));
        isSimple &= paths.isEmpty() || fromPin.stream().anyMatch(path -> path.fires(before, after));
        all.accept(delay);
      }
      assertBounds(
          delays,
          pin,
          all,
          paths.stream().allMatch(path -> path.ifPin < 0) && idle == 0 && !paths.isEmpty(),
          paths,
          idle);
    }
    assertThat(delays.areSimple(1, PINS)).isEqualTo(isSimple);
  }

  /**
   * No change of a pin, in any row, lies outside its bounds. Without conditions, some change meets
   * each.
   */
  private static void assertBounds(
      PathDelays delays,
      int pin,
      IntSummaryStatistics known,
      boolean areTight,
      List<Path> paths,
      int idle) {
    int least = delays.extreme(1, pin, Math::min);
    int greatest = delays.extreme(1, pin, Math::max);
    for (int row : Rows.all(PINS)) {
      for (int change = 0; change < 4; change++) {
        int after = Rows.with(row, pin, (Rows.digit(row, pin) + 1 + change / 2) % 3);
        assertThat(
                Math.max(
                    delays.least, expected(paths, row, after, 1 - change % 2, change % 2, idle)))
            .isBetween(least, greatest);
      }
    }
    if (areTight) {
      assertThat(List.of(least, greatest)).containsExactly(known.getMin(), known.getMax());
    }
  }

  @Test
  void eachOfTwelveDelaysIsForItsOwnChange() {
    PathDelays delays = new PathDelays(1, Clocking.Host.NONE);
    delays.add(
        0,
        TYPE,
        List.of(new Arc(0, Edge.ANY, 0, 0, 0, null).withDelays(IntStream.range(10, 22).toArray())));
    delays.close();
    String[] changes = "01 10 0z z1 1z z0 0x x1 1x x0 xz zx".split(" ");
    for (int place = 0; place < changes.length; place++) {
      assertThat(
              delays.of(
                  0,
                  0,
                  1,
                  "01xz".indexOf(changes[place].charAt(0)),
                  "01xz".indexOf(changes[place].charAt(1))))
          .isEqualTo(10 + place);
    }
    assertThat(delays.remaining(9, 4)).isEqualTo(5);
    assertThat(delays.remaining(9, 12)).isEqualTo(1);
  }

  /** IEEE 1364's tables 14-2 and 14-3, for a three-state cell and for a wire that passes z on. */
  @ParameterizedTest
  @CsvSource({"0z, 7", "z1, 7", "1z, 3", "z0, 3", "xz, 7", "zx, 3"})
  void aRiseAndAFallStandForTheChangesOfZ(String change, int expected) {
    CellType.Output plain = GATE.outputs().get(0);
    ExactTables passing = ExactTables.ofSwitch(PINS, ExactTables.Fit.ALWAYS, row -> row & 3);
    for (CellType.Output output :
        List.of(
            new CellType.Output("Y", plain.function(), Tables.variable(1, PINS)),
            new CellType.Output("Y", plain.function(), null, passing))) {
      PathDelays delays = new PathDelays(1, Clocking.Host.NONE);
      delays.add(0, Behaviour.of(GATE, output), List.of(new Arc(0, Edge.ANY, 0, 7, 3, null)));
      delays.close();
      assertThat(
              delays.of(
                  0, 0, 1, "01xz".indexOf(change.charAt(0)), "01xz".indexOf(change.charAt(1))))
          .isEqualTo(expected);
    }
  }
}
