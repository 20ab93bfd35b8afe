package org.gatewarp.netlist.cell;

import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A timing check between two inputs of a cell. Its limit may be negative.
 *
 * @param data the pin that must keep still; for a width, the same as {@code reference}
 * @param condition when it applies, over the cell's variables; null for always
 */
@API(status = API.Status.INTERNAL)
public record Check(
    Type type,
    int data,
    Edge dataEdge,
    int reference,
    Edge referenceEdge,
    int limit,
    long @Nullable [] condition) {
  /** The kinds of check. */
  public enum Type {
    SETUP,
    HOLD,
    RECOVERY,
    REMOVAL,
    WIDTH;

    /** Whether the data must come at least the limit before the reference edge. */
    public boolean looksBack() {
      return this == SETUP || this == RECOVERY;
    }

    /** Returns the check that makes up the other side of the window. */
    Type partner() {
      return switch (this) {
        case SETUP -> HOLD;
        case HOLD -> SETUP;
        case RECOVERY -> REMOVAL;
        case REMOVAL -> RECOVERY;
        case WIDTH -> WIDTH;
      };
    }
  }

  /** Returns the limit on the other side of this check's window if that is negative, else 0. */
  int overlap(List<Check> all) {
    return all.stream()
        .filter(
            other ->
                other.type == type.partner() && other.data == data && other.reference == reference)
        .filter(
            other ->
                dataEdge == other.dataEdge || dataEdge == Edge.ANY || other.dataEdge == Edge.ANY)
        .mapToInt(other -> Math.min(0, other.limit))
        .max()
        .orElse(0);
  }

  /** Returns the check in words, such as "setup of posedge D to posedge CLK". */
  public String describe(List<String> pins) {
    BiFunction<Edge, Integer, String> name =
        (edge, pin) ->
            (edge == Edge.ANY ? "" : edge.name().toLowerCase(Locale.ROOT) + " ") + pins.get(pin);
    String pair = type == Type.WIDTH ? "" : name.apply(dataEdge, data) + " to ";
    return type.name().toLowerCase(Locale.ROOT)
        + " of "
        + pair
        + name.apply(referenceEdge, reference);
  }
}
