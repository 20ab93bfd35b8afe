package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.kernel.Kernel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random checks and changes of one cell, against the windows of IEEE 1364, section 15. */
class CheckedCellTest {
  private static final int CLOCK = 0;
  private static final int DATA = 1;
  private static final int OTHER = 2;
  private static final int FIRST_CYCLE = 12;
  private static final CellType FLOP =
      new CellType.Builder("f", List.of("C", "D", "E"), List.of("Q", "N"))
          .storage(false, "C", "D", "0", "0", "xx")
          .output("Y", "Q", "0")
          .build(Set.of());
  private static final Behaviour TYPE = Behaviour.of(FLOP, FLOP.outputs().get(0));

  private record Change(int time, int before, int after) {
    boolean makes(int pin, Edge edge) {
      return Rows.digit(before, pin) != Rows.digit(after, pin)
          && edge.matches(Rows.digit(before, pin), Rows.digit(after, pin));
    }

    boolean counts(int pin, Edge edge, Condition when, int changes) {
      return makes(pin, edge)
          && (pin != CLOCK || time >= FIRST_CYCLE || Rows.digit(before, pin) != Logic.X)
          && (when == null || Rows.digit(after, OTHER) == Logic.ONE)
          && (changes & EventFilter.bit(Rows.digit(before, pin), Rows.digit(after, pin))) != 0;
    }
  }

  private static Check check(Check.Type type, Edge data, int limit) {
    return new Check(
        type,
        type.isOfOnePin() ? CLOCK : DATA,
        data,
        CLOCK,
        type.isOfOnePin() ? data : Edge.POSEDGE,
        limit,
        null);
  }

  private static CheckedCell cell(List<Arc> arcs, List<Check> checks, int flags) {
    return new CheckedCell(
        0, 0, TYPE, new CellTiming(arcs, checks, flags), new CheckRules(3, 1, checks));
  }

  private static List<Check> randomChecks(Random random) {
    Condition enabled = new Condition(Tables.variable(OTHER, 5), true);
    List<Check> checks = new ArrayList<>();
    for (Check.Type type : Check.Type.values()) {
      boolean onePin = type.isOfOnePin();
      Edge edge = Edge.values()[onePin ? 1 + random.nextInt(2) : random.nextInt(3)];
      for (Edge each :
          type == Check.Type.HOLD ? List.of(Edge.POSEDGE, Edge.NEGEDGE) : List.of(edge)) {
        IntSupplier changes =
            () ->
                onePin || random.nextInt(3) > 0 ? EventFilter.ALL : random.nextInt(EventFilter.ALL);
        checks.add(
            check(type, each, random.nextInt(10) - (onePin ? 0 : 3))
                .when(
                    random.nextInt(4) == 0 ? enabled : null,
                    random.nextInt(4) == 0 ? enabled : null)
                .withFilter(
                    new EventFilter(
                        type == Check.Type.WIDTH ? random.nextInt(4) : 0,
                        changes.getAsInt(),
                        changes.getAsInt())));
      }
    }
    checks.removeIf(unused -> random.nextBoolean());
    return checks;
  }

  /** Returns the gap that breaks a check at the last change, if there is one. */
  private static OptionalInt gap(Check check, Edge dataEdge, List<Check> all, List<Change> past) {
    Change now = past.get(past.size() - 1);
    Predicate<Change> data =
        each -> each.counts(check.data(), dataEdge, check.dataWhen(), check.filter().data());
    Predicate<Change> reference =
        each ->
            each.counts(
                CLOCK, check.referenceEdge(), check.referenceWhen(), check.filter().reference());
    Check.Type type = check.type();
    Stream<Change> openers = past.stream().filter(type.looksBack() ? data : reference);
    boolean closes = (type.looksBack() ? reference : data).test(now);
    // The types come in pairs, and a negative limit of the other one moves the window's near end.
    int moved =
        -all.stream()
            .filter(
                other ->
                    other.type().ordinal() == (type.ordinal() ^ 1)
                        && other.dataEdge().overlaps(dataEdge))
            .mapToInt(other -> Math.min(0, other.limit()))
            .max()
            .orElse(0);
    int least =
        moved == 0 && (type == Check.Type.HOLD || type == Check.Type.RECOVERY) ? 0 : moved + 1;
    if (type == Check.Type.WIDTH) {
      closes = now.counts(CLOCK, dataEdge.opposite(), check.dataWhen(), EventFilter.ALL);
      openers =
          past.stream()
              .filter(each -> each.makes(CLOCK, dataEdge))
              .reduce((a, b) -> b)
              .filter(reference)
              .stream();
      least = check.filter().threshold() + 1;
    }
    int shortest = least;
    return closes
        ? openers
            .mapToInt(each -> now.time - each.time)
            .filter(gap -> gap >= shortest && gap < check.limit())
            .min()
        : OptionalInt.empty();
  }

  @Test
  void aViolationIsAnEdgeWithinAWindow() {
    int count = 0;
    for (int seed = 0; seed < 1500; seed++) {
      Random random = new Random(seed);
      List<Check> checks = randomChecks(random);
      CheckedCell cell = cell(List.of(), checks, 0);
      PinLog log = new PinLog(1).at(0);
      List<Change> past = new ArrayList<>();
      for (int time = 0, row = 0b101010; time < 90; time += 1 + random.nextInt(5)) {
        int before = row;
        for (int pins = 1 + random.nextInt(2); pins > 0; pins--) {
          row = Rows.with(row, random.nextInt(3), random.nextInt(7) % 5 / 2);
        }
        boolean mayFail = cell.checks.mayFail(Edges.between(before, row), time - log.last());
        log.add(time, before, row, time - cell.horizon);
        past.add(new Change(time, before, row));
        boolean checksData = random.nextInt(9) > 0;
        List<String> found = new ArrayList<>();
        cell.check(
            log,
            checksData,
            FIRST_CYCLE,
            (at, net, index, slack) -> found.add(index + " " + slack));
        Set<String> expected = expected(checks, checksData, past);
        assertThat(expected).as("seed %d at %d", seed, time).containsAll(found);
        assertThat(found.stream().map(each -> each.charAt(0)).collect(Collectors.toSet()))
            .isEqualTo(expected.stream().map(each -> each.charAt(0)).collect(Collectors.toSet()));
        assertThat(mayFail || found.isEmpty()).isTrue();
        count += found.size();
      }
    }
    assertThat(count).isGreaterThan(400);
  }

  private static Set<String> expected(List<Check> checks, boolean checksData, List<Change> past) {
    Set<String> lines = new HashSet<>();
    for (int index = 0; index < checks.size(); index++) {
      Check check = checks.get(index);
      for (Edge edge : List.of(Edge.POSEDGE, Edge.NEGEDGE)) {
        OptionalInt gap = gap(check, edge, checks, past);
        if (gap.isPresent()
            && edge.overlaps(check.dataEdge())
            && (checksData || check.type().compareTo(Check.Type.HOLD) > 0)) {
          lines.add(index + " " + (gap.getAsInt() - check.limit()));
        }
      }
    }
    return lines;
  }

  /** The data must keep still from 9 to 4 ticks before the edge, so the storage sees it 4 late. */
  @Test
  void aNegativeHoldDelaysTheDataAndWhatItSpoils() {
    List<Check> checks =
        List.of(check(Check.Type.SETUP, Edge.ANY, 9), check(Check.Type.HOLD, Edge.ANY, -4));
    CheckedCell cell = cell(List.of(), checks, CellTiming.SPOILS);
    assertThat(cell.lags).isTrue();
    assertThat(cell.checks.leastGap(Edges.place(DATA, 1), Edges.place(CLOCK, 1))).isEqualTo(9);
    assertThat(cell.checks.leastGap(Edges.place(DATA, 1), Edges.place(CLOCK, 0))).isEqualTo(5);
    assertThat(cell.checks.leastGap(Edges.place(CLOCK, 1), Edges.place(DATA, 0))).isEqualTo(1);
    PinLog log = new PinLog(1).at(0);
    log.add(100, 0b0000, 0b0100, 0);
    assertThat(cell.view(log, 103, 0b0100)).isZero();
    assertThat(cell.view(log, 104, 0b0100)).isEqualTo(0b0100);
    assertThat(cell.nextWake(log, 100)).as("data alone wakes no flip-flop").isEqualTo(Kernel.NEVER);
    log.add(106, 0b0100, 0b0101, 0);
    cell.check(log, true, 0, (time, net, index, slack) -> assertThat(slack).isEqualTo(-3));
    assertThat(cell.isSpoiltAt(log, 106)).isTrue();
    assertThat(cell.isSpoiltAt(log, 107)).isFalse();
    assertThat(cell(List.of(), checks.subList(0, 1), 0).lags).isFalse();
  }

  @Test
  void aLateChangeTakesWhatIsLeftOfThePathThatCausedIt() {
    List<Arc> arcs = List.of(new Arc(CLOCK, Edge.POSEDGE, 0, 20, 30, null));
    PathDelays paths = new PathDelays(1, Clocking.Host.NONE);
    paths.add(0, TYPE, arcs);
    paths.close();
    PinLog log = new PinLog(1).at(0);
    log.add(100, 0b0000, 0b0001, 0);
    log.add(103, 0b0001, 0b0101, 0);
    CheckedCell indirect = cell(arcs, List.of(), CellTiming.INDIRECT);
    assertThat(indirect.delay(log, paths, 103, 0b0001, 0b0101, 0, 1)).isEqualTo(17);
    assertThat(indirect.delay(log, paths, 125, 0b0101, 0b0001, 1, 0)).isEqualTo(5);
    assertThat(indirect.delay(log, paths, 125, 0b0100, 0b0101, 1, 0)).isEqualTo(30);
    assertThat(cell(arcs, List.of(), 0).delay(log, paths, 103, 0b0001, 0b0101, 0, 1)).isEqualTo(1);
  }

  /** The storage sees the data 4 ticks late, and so the end of its pulse too. */
  @Test
  void aViolationSpoilsTheStorageOnceThatHasSeenBothEdges() {
    Check width = new Check(Check.Type.WIDTH, DATA, Edge.POSEDGE, DATA, Edge.POSEDGE, 3, null);
    CheckedCell cell =
        cell(
            List.of(),
            List.of(
                check(Check.Type.SETUP, Edge.ANY, 9), check(Check.Type.HOLD, Edge.ANY, -4), width),
            CellTiming.SPOILS);
    PinLog log = new PinLog(1).at(0);
    log.add(100, 0b0000, 0b0100, 0);
    log.add(102, 0b0100, 0b0000, 0);
    cell.check(log, true, 0, (time, net, index, slack) -> assertThat(index).isEqualTo(2));
    assertThat(cell.nextWake(log, 102)).isEqualTo(106);
    assertThat(cell.nextWake(log, 106)).isEqualTo(Kernel.NEVER);
    assertThat(LongStream.range(102, 110).filter(time -> cell.isSpoiltAt(log, time)))
        .containsExactly(106L);
  }

  @ParameterizedTest
  @CsvSource({"11, 0", "12, 1"})
  void aClockThatLeavesXIsAnEdgeFromTheSecondCycleOn(int time, int count) {
    PinLog log = new PinLog(1).at(0);
    log.add(10, 0b0010, 0b0110, 0);
    log.add(time, 0b0110, 0b0101, 0);
    List<Long> found = new ArrayList<>();
    cell(List.of(), List.of(check(Check.Type.SETUP, Edge.ANY, 9)), 0)
        .check(log, true, FIRST_CYCLE, (at, net, index, slack) -> found.add(at));
    assertThat(found).hasSize(count);
  }

  /** The loops skip an edge or a change of data only where these say that nothing minds it. */
  @Test
  void aFlipFlopKnowsWhichOfItsPinsCanWait() {
    Check hold = check(Check.Type.HOLD, Edge.ANY, 6);
    StorageCell plain = storage(check(Check.Type.SETUP, Edge.ANY, 9), hold);
    assertThat(
            List.of(
                plain.clockPin, plain.activeLevel, plain.dataPins, plain.holdTime, plain.horizon()))
        .containsExactly(CLOCK, 1, 0b110, 6, 9);
    assertThat(plain.awaitsEdge(0b0100, Cell.pair(0))).isTrue();
    assertThat(plain.awaitsEdge(0b0101, Cell.pair(0))).isTrue();
    assertThat(plain.awaitsEdge(0b0100, Cell.pair(1))).isFalse();
    assertThat(plain.followsRule(0b0100, Cell.pair(0))).isTrue();
    assertThat(
            storage(check(Check.Type.SETUP, Edge.ANY, -4), check(Check.Type.HOLD, Edge.ANY, 5))
                .holdTime)
        .isEqualTo(6);
    assertThat(storage(hold.withEdges(Edge.ANY, Edge.NEGEDGE)).dataPins).isZero();
    assertThat(
            storage(new Check(Check.Type.WIDTH, DATA, Edge.POSEDGE, DATA, Edge.POSEDGE, 3, null))
                .dataPins)
        .isZero();
    assertThat(
            storage(check(Check.Type.SETUP, Edge.ANY, 9).withEdges(Edge.ANY, Edge.NEGEDGE))
                .clockPin)
        .isEqualTo(StorageCell.NO_PIN);
    assertThat(storage(check(Check.Type.WIDTH, Edge.POSEDGE, 3)).clockPin).isEqualTo(CLOCK);
  }

  private static StorageCell storage(Check... checks) {
    return new StorageCell(
        TYPE, StorageCell.newEntries(TYPE), cell(List.of(), List.of(checks), 0), Cell.UNSTATED);
  }
}
