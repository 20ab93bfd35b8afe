package org.gatewarp.netlist.cell;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import org.apiguardian.api.API;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.jspecify.annotations.Nullable;

/**
 * A timing check between two inputs of a cell. Its limit may be negative.
 *
 * @param data the pin that must keep still; for a width or a period, the same as {@code reference}
 * @param condition when it applies, over the cell's variables; null for always. It counts only if
 *     the next two are null.
 * @param dataWhen what must hold as the data changes, if anything
 * @param referenceWhen likewise for the reference
 */
@API(status = API.Status.INTERNAL)
public record Check(
    Type type,
    int data,
    Edge dataEdge,
    int reference,
    Edge referenceEdge,
    int limit,
    long @Nullable [] condition,
    @Nullable Condition dataWhen,
    @Nullable Condition referenceWhen,
    EventFilter filter) {
  /** Makes one that ignores no event. */
  public Check(
      Type type,
      int data,
      Edge dataEdge,
      int reference,
      Edge referenceEdge,
      int limit,
      long @Nullable [] condition,
      @Nullable Condition dataWhen,
      @Nullable Condition referenceWhen) {
    this(
        type,
        data,
        dataEdge,
        reference,
        referenceEdge,
        limit,
        condition,
        dataWhen,
        referenceWhen,
        EventFilter.NONE);
  }

  /** Makes one whose condition is judged at the later of its events. */
  public Check(
      Type type,
      int data,
      Edge dataEdge,
      int reference,
      Edge referenceEdge,
      int limit,
      long @Nullable [] condition) {
    this(type, data, dataEdge, reference, referenceEdge, limit, condition, null, null);
  }

  /** The kinds of check. */
  public enum Type {
    SETUP,
    HOLD,
    RECOVERY,
    REMOVAL,
    WIDTH,
    PERIOD;

    /** Whether the data must come at least the limit before the reference edge. */
    public boolean looksBack() {
      return this == SETUP || this == RECOVERY;
    }

    /** Whether it is between two changes of one pin. */
    public boolean isOfOnePin() {
      return this == WIDTH || this == PERIOD;
    }

    /** Returns the check that makes up the other side of the window. */
    Type partner() {
      return switch (this) {
        case SETUP -> HOLD;
        case HOLD -> SETUP;
        case RECOVERY -> REMOVAL;
        case REMOVAL -> RECOVERY;
        case WIDTH, PERIOD -> this;
      };
    }
  }

  /** Returns the limit on the other side of this check's window if that is negative, else 0. */
  public int overlap(List<Check> all) {
    int overlap = Integer.MIN_VALUE;
    for (Check other : all) {
      if (other.type == type.partner()
          && other.data == data
          && other.reference == reference
          && dataEdge.overlaps(other.dataEdge)
          && referenceEdge.overlaps(other.referenceEdge)) {
        overlap = Math.max(overlap, Math.min(0, other.limit));
      }
    }
    return overlap == Integer.MIN_VALUE ? 0 : overlap;
  }

  /** Returns the same with a condition on each event. */
  public Check when(@Nullable Condition onData, @Nullable Condition onReference) {
    return new Check(
        type,
        data,
        dataEdge,
        reference,
        referenceEdge,
        limit,
        condition,
        onData,
        onReference,
        filter);
  }

  public Check withFilter(EventFilter other) {
    return new Check(
        type,
        data,
        dataEdge,
        reference,
        referenceEdge,
        limit,
        condition,
        dataWhen,
        referenceWhen,
        other);
  }

  public Check withLimit(int ticks) {
    return new Check(
        type,
        data,
        dataEdge,
        reference,
        referenceEdge,
        ticks,
        condition,
        dataWhen,
        referenceWhen,
        filter);
  }

  public Check withEdges(Edge ofData, Edge ofReference) {
    return new Check(
        type,
        data,
        ofData,
        reference,
        ofReference,
        limit,
        condition,
        dataWhen,
        referenceWhen,
        filter);
  }

  /** Returns the check in words, such as "setup of posedge D to posedge CLK". */
  public String describe(List<String> pins) {
    BiFunction<Edge, Integer, String> name =
        (edge, pin) ->
            (edge == Edge.ANY ? "" : edge.name().toLowerCase(Locale.ROOT) + " ") + pins.get(pin);
    String pair = type.isOfOnePin() ? "" : name.apply(dataEdge, data) + " to ";
    return type.name().toLowerCase(Locale.ROOT)
        + " of "
        + pair
        + name.apply(referenceEdge, reference);
  }

  // As in Arc.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Check check
        && limit == check.limit
        && type == check.type
        && data == check.data
        && dataEdge == check.dataEdge
        && reference == check.reference
        && referenceEdge == check.referenceEdge
        && condition == check.condition
        && filter.equals(check.filter)
        && Objects.equals(dataWhen, check.dataWhen)
        && Objects.equals(referenceWhen, check.referenceWhen);
  }

  @Override
  public int hashCode() {
    return ((limit * 31 + type.hashCode()) * 31 + dataEdge.hashCode()) * 31 + data;
  }
}
