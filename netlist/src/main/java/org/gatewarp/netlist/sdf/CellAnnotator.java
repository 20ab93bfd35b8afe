package org.gatewarp.netlist.sdf;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.DelayedSignals;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Specified;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/**
 * Puts paths and checks on an instance, by IEEE 1364: first those of its model's specify block,
 * then an SDF file's in their order. An entry sets the delays or the limit of all that it covers,
 * and those keep their conditions. Only what no model states is added.
 *
 * <p>An entry for one edge splits what is there, and leaves the other edge as it was:
 *
 * <pre>
 * A to Y: 5      then      (IOPATH (posedge A) Y (9))      gives      negedge A: 5, posedge A: 9
 * </pre>
 */
final class CellAnnotator {
  private final Omissions omissions;
  final Conditions conditions;

  /**
   * The arcs and checks that each type's model states. An instance shares them until they change.
   */
  private final IdentityHashMap<CellType, CellTiming> models = new IdentityHashMap<>();

  private final Set<Object> fromModels = Collections.newSetFromMap(new IdentityHashMap<>());

  /** See {@link Design#isAsReleased}. Then those with a condition outlast their own block. */
  private final boolean asReleased;

  private Set<Object> inBlock = Set.of();

  private final Record[] recent = new Record[1 << 16];
  private boolean increment;

  private final IdentityHashMap<CellType, Integer> clockPins = new IdentityHashMap<>();

  CellAnnotator(Omissions omissions, boolean asReleased) {
    this.omissions = omissions;
    this.asReleased = asReleased;
    conditions = new Conditions(omissions);
  }

  /** Gives an instance what its model states. */
  void start(Design.Instance instance) {
    LibraryCell cell = instance.cell();
    if (cell == null || cell.specified().isEmpty()) {
      return;
    }
    CellTiming model = models.computeIfAbsent(instance.type(), unused -> stated(instance, cell));
    instance.arcs().addAll(model.arcs());
    instance.checks().addAll(model.checks());
  }

  private CellTiming stated(Design.Instance instance, LibraryCell cell) {
    CellTiming model = new CellTiming(new ArrayList<>(), new ArrayList<>(), 0);
    for (Specified entry : cell.specified()) {
      if (entry instanceof Specified.ModulePath path) {
        Optional.ofNullable(arcOf(instance, path))
            .map(
                arc ->
                    !asReleased && hasRivals(path, cell) ? alwaysActive(arc, instance.type()) : arc)
            .ifPresent(arc -> model.arcs().add(changed(arc, path.delays(), false)));
      } else if (entry instanceof Specified.Limit limit) {
        Optional.ofNullable(checkOf(instance, limit)).ifPresent(model.checks()::add);
      }
    }
    fromModels.addAll(model.arcs());
    fromModels.addAll(model.checks());
    return model;
  }

  /** Whether a path that has no condition stands beside one that has, between the same pins. */
  private static boolean hasRivals(Specified.ModulePath path, LibraryCell cell) {
    return !path.otherwise()
        && path.from().condition().isEmpty()
        && cell.specified().stream()
            .anyMatch(
                entry ->
                    entry instanceof Specified.ModulePath other
                        && other.from().pin().equals(path.from().pin())
                        && other.to().equals(path.to())
                        && !other.from().condition().isEmpty());
  }

  /** An arc without a condition gives way to one that holds, so this gets one that always does. */
  private static Arc alwaysActive(Arc arc, CellType type) {
    return new Arc(
        arc.input(),
        arc.edge(),
        arc.output(),
        0,
        0,
        Tables.constant(true, type.variables().size()));
  }

  private CellTiming modelOf(Design.Instance instance) {
    return models.getOrDefault(instance.type(), CellTiming.NONE);
  }

  void beginBlock(boolean adds) {
    increment = adds;
    inBlock = Set.of();
  }

  /** Returns an equal arc or check that is in memory already, if one was made lately. */
  @SuppressWarnings("unchecked") // It equals the entry, and so has its class.
  <T extends Record> T shared(T entry) {
    int slot = entry.hashCode() & (recent.length - 1);
    if (!entry.equals(recent[slot])) {
      recent[slot] = entry;
    }
    return (T) recent[slot];
  }

  private <T> T given(T entry, boolean conditional) {
    if (conditional && asReleased) {
      inBlock = inBlock.isEmpty() ? Collections.newSetFromMap(new IdentityHashMap<>()) : inBlock;
      inBlock.add(entry);
    }
    return entry;
  }

  /** Returns an arc with other delays. */
  static Arc changed(Arc arc, int[] values, boolean increment) {
    int rise = values[0];
    int fall = values[values.length - 1];
    if (values.length <= 2
        && !increment
        && rise != Transitions.EMPTY
        && fall != Transitions.EMPTY) {
      return new Arc(
          arc.input(), arc.edge(), arc.output(), rise, fall, arc.condition(), null, arc.strict());
    }
    return arc.withDelays(
        Transitions.update(
            arc.delays(), values, Math.min(values.length, Transitions.COUNT), increment));
  }

  /** Returns a path's arc without delays, or null if the instance lacks its pins. */
  private @Nullable Arc arcOf(Design.Instance instance, Specified.ModulePath path) {
    int input = instance.type().inputs().indexOf(path.from().pin());
    int output = instance.type().output(path.to());
    if (input < 0 || output < 0) {
      return null;
    }
    Condition when = conditions.ofPath(instance, path.from().condition());
    return new Arc(
        input,
        path.from().edge(),
        output,
        0,
        0,
        when == null ? null : when.table(),
        null,
        when != null && when.strict());
  }

  /** Says whether the instance has the path's pins. */
  boolean path(Design.Instance instance, Specified.ModulePath path) {
    Arc wanted = arcOf(instance, path);
    if (wanted != null) {
      apply(instance, wanted, path.delays(), path.otherwise());
    }
    return wanted != null;
  }

  boolean device(Design.Instance instance, String output, int[] delays) {
    CellType type = instance.type();
    boolean found = false;
    for (int i = 0; i < type.outputs().size(); i++) {
      for (int pin = 0;
          (output.isEmpty() || type.output(output) == i) && pin < type.inputs().size();
          pin++) {
        apply(instance, new Arc(pin, Edge.ANY, i, 0, 0, null), delays, false);
      }
      found |= output.isEmpty() || type.output(output) == i;
    }
    return found;
  }

  private static boolean onSamePins(Arc a, Arc b) {
    return a.input() == b.input() && a.output() == b.output();
  }

  /**
   * Changes the arcs that an entry covers. Unless the model has that path, it adds one for the
   * edges that no arc with its condition had.
   */
  private void apply(Design.Instance instance, Arc wanted, int[] delays, boolean otherwise) {
    List<Arc> arcs = instance.arcs();
    boolean matched = false;
    boolean conditional = wanted.condition() != null;
    @Nullable Edge uncovered = wanted.edge();
    Arc unconditional = null;
    for (int i = 0, count = arcs.size(); i < count; i++) {
      Arc old = arcs.get(i);
      if (!onSamePins(old, wanted) || !old.edge().overlaps(wanted.edge())) {
        continue;
      }
      unconditional = old.condition() == null ? old : unconditional;
      boolean sameCondition = Arrays.equals(old.condition(), wanted.condition());
      if (!sameCondition && !conditional && isNarrower(wanted, old)) {
        omissions.note(
            "SDF paths are for one edge, and leave the paths with conditions as they are",
            instance.name());
        matched = true;
      } else if (sameCondition || (!conditional && !otherwise && !inBlock.contains(old))) {
        arcs.remove(i--);
        count--;
        Edge edge = wanted.edge() == Edge.ANY ? old.edge() : wanted.edge();
        if (old.edge() != edge) {
          arcs.add(onEdge(old, edge.opposite()));
        }
        arcs.add(given(changed(onEdge(old, edge), delays, increment), conditional));
        uncovered = sameCondition ? without(uncovered, edge) : uncovered;
        matched = true;
      }
    }
    if (uncovered == null
        || (matched
            && !asReleased
            && modelOf(instance).arcs().stream().anyMatch(arc -> onSamePins(arc, wanted)))) {
      return;
    }
    if (conditional && uncovered == wanted.edge()) {
      // The model divides the cases in another way, and its delays are only placeholders.
      arcs.removeIf(
          old -> onSamePins(old, wanted) && old.condition() != null && fromModels.contains(old));
    }
    // Values that the entry leaves out, or adds to, are those of the path without a condition.
    Arc fresh = onEdge(wanted, uncovered);
    arcs.add(
        given(
            unconditional == null
                ? shared(first(fresh, delays))
                : changed(fresh.withDelays(unconditional.delays()), delays, increment),
            conditional));
  }

  /** By IEEE 1364 an entry for one edge is not about a path for both, if another entry has been. */
  private boolean isNarrower(Arc entry, Arc old) {
    return !asReleased
        && entry.edge() != Edge.ANY
        && old.edge() == Edge.ANY
        && !fromModels.contains(old);
  }

  private static Arc onEdge(Arc arc, Edge edge) {
    return arc.moved(arc.input(), edge, arc.output());
  }

  /** Returns what is left of some edges without some others, or null if nothing is. */
  private static @Nullable Edge without(@Nullable Edge edges, Edge taken) {
    if (edges == null || taken == Edge.ANY || taken == edges) {
      return null;
    }
    return edges == Edge.ANY ? taken.opposite() : edges;
  }

  /**
   * Stored fingerprints have another value in the place of an empty rise or fall, so those keep it.
   */
  private static Arc first(Arc blank, int[] delays) {
    Arc arc = changed(blank, delays, false);
    if (arc.transitions() == null
        && delays.length <= 2
        && delays[0] != Transitions.EMPTY
        && delays[delays.length - 1] != Transitions.EMPTY) {
      return arc;
    }
    int rise = firstGiven(delays, 0, 3, 1, 2);
    int fall = firstGiven(delays, 1, 5, 0, 2);
    return rise == arc.rise() && fall == arc.fall()
        ? arc
        : new Arc(
            arc.input(),
            arc.edge(),
            arc.output(),
            rise,
            fall,
            arc.condition(),
            arc.delays(),
            arc.strict());
  }

  private static int firstGiven(int[] delays, int... places) {
    return Arrays.stream(places)
        .filter(place -> place < delays.length)
        .map(place -> delays[place])
        .filter(delay -> delay != Transitions.EMPTY)
        .findFirst()
        .orElse(0);
  }

  private @Nullable Check checkOf(Design.Instance instance, Specified.Limit limit) {
    int data = instance.type().inputs().indexOf(limit.data().pin());
    int reference = instance.type().inputs().indexOf(limit.reference().pin());
    if (data < 0 || reference < 0) {
      return null;
    }
    String onData = limit.data().condition();
    String onReference = limit.reference().condition();
    return new Check(
        limit.type(),
        data,
        limit.data().edge(),
        reference,
        limit.reference().edge(),
        limit.ticks(),
        conditions.onPinsAlone(instance, onData, onReference),
        conditions.ofCheck(instance, onData),
        conditions.ofCheck(instance, onReference),
        limit.filter());
  }

  private static @Nullable Condition conditionOf(Check check) {
    return Condition.both(check.dataWhen(), check.referenceWhen());
  }

  /** Says whether the instance has the check's pins. */
  boolean check(Design.Instance instance, Specified.Limit limit) {
    Check wanted = checkOf(instance, limit);
    if (wanted == null) {
      return false;
    }
    List<Check> checks = instance.checks();
    boolean conditional = wanted.dataWhen() != null || wanted.referenceWhen() != null;
    EventFilter filter = wanted.filter();
    boolean placed = false;
    boolean matched = false;
    for (int i = 0, count = checks.size(); i < count; i++) {
      Check old = checks.get(i);
      if (!overlap(old, wanted)) {
        continue;
      }
      filter = old.filter().isOpen() ? filter : old.filter();
      boolean same = Condition.same(conditionOf(old), conditionOf(wanted));
      if (same || (!conditional && !inBlock.contains(old))) {
        checks.remove(i--);
        count--;
        matched = true;
        Edge data = wanted.dataEdge() == Edge.ANY ? old.dataEdge() : wanted.dataEdge();
        Edge reference =
            wanted.referenceEdge() == Edge.ANY ? old.referenceEdge() : wanted.referenceEdge();
        keepRest(checks, old, data, reference);
        if (!same
            && (asReleased
                || modelOf(instance).checks().stream().anyMatch(own -> overlap(own, wanted)))) {
          checks.add(old.withEdges(data, reference).withLimit(wanted.limit()));
          placed = true;
        }
      }
    }
    if (!matched && conditional) {
      checks.removeIf(old -> overlap(old, wanted) && fromModels.contains(old));
    }
    if (!placed) {
      Check added = filter.isOpen() ? wanted : wanted.withFilter(filter);
      checks.add(given(conditional ? added : shared(added), conditional));
    }
    return true;
  }

  private static boolean overlap(Check a, Check b) {
    return a.type() == b.type()
        && a.data() == b.data()
        && a.reference() == b.reference()
        && a.dataEdge().overlaps(b.dataEdge())
        && a.referenceEdge().overlaps(b.referenceEdge());
  }

  /** Keeps a check for the edges other than those that get a new limit. */
  private static void keepRest(List<Check> checks, Check old, Edge data, Edge reference) {
    if (old.dataEdge() != data) {
      checks.add(
          old.withEdges(
              data.opposite(), old.type().isOfOnePin() ? data.opposite() : old.referenceEdge()));
    }
    if (old.referenceEdge() != reference && !old.type().isOfOnePin()) {
      checks.add(old.withEdges(data, reference.opposite()));
    }
  }

  /** Tidies an instance once the file has been read, and notes what it lacks. */
  void finish(Design.Instance instance) {
    CellType type = instance.type();
    if (!instance.checks().isEmpty()) {
      instance.checks().removeIf(check -> check.limit() == 0 && fromModels.contains(check));
      // Stored violations go by a check's place, and none is of a period.
      instance.checks().sort(Comparator.comparing(check -> check.type() == Check.Type.PERIOD));
      if (type.storage() != null
          && !DelayedSignals.of(type.inputs().size(), clockPins(type), instance.checks()).fit()) {
        omissions.add(
            "cells have negative limits that no one delay of each pin fits, so data that changes"
                + " between their windows may be stored a cycle early or late",
            instance.name());
      }
    }
    int reached = 0;
    boolean annotated = false;
    for (Arc arc : instance.arcs()) {
      reached |= 1 << arc.input();
      annotated |= fromModels.isEmpty() || !fromModels.contains(arc);
      if (Math.min(arc.rise(), arc.fall()) < 1) {
        omissions.note("path delays are below one tick, and take one", instance.name());
      }
    }
    if (type.inputs().isEmpty() || LibraryCell.isInnerNet(type.outputs().get(0).name())) {
      return;
    }
    if (!annotated) {
      omissions.add(
          SdfFile.LACKS_CELLS + ", and take " + (reached == 0 ? "one tick" : "their models'"),
          instance.name());
    }
    for (int pin = 0; annotated && type.storage() == null && pin < type.inputs().size(); pin++) {
      if ((reached >> pin & 1) == 0 && !LibraryCell.isInnerNet(type.inputs().get(pin))) {
        omissions.note(
            "cell inputs have no delay in the SDF, and take one tick",
            instance.name() + "/" + type.inputs().get(pin));
      }
    }
  }

  private int clockPins(CellType type) {
    return clockPins.computeIfAbsent(
        type,
        unused -> requireNonNull(Behaviour.of(type, type.outputs().get(0)).store()).clock().mask());
  }
}
