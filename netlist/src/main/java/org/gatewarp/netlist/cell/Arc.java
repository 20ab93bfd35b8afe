package org.gatewarp.netlist.cell;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.jspecify.annotations.Nullable;

/**
 * The delay from an input of a cell to an output, in ticks.
 *
 * @param condition when it applies, over the cell's variables; null for whenever that of no other
 *     arc from its pin holds
 * @param transitions all its {@link Transitions}; null if they follow from the rise and the fall
 * @param strict whether the condition fails if it comes out as x. An arc that is strict without a
 *     condition is no path, but the {@code #} of the cell's last gate: it counts if no path is
 *     active.
 */
@API(status = API.Status.INTERNAL)
public record Arc(
    int input,
    Edge edge,
    int output,
    int rise,
    int fall,
    long @Nullable [] condition,
    int @Nullable [] transitions,
    boolean strict) {
  /** Makes one with a rise and a fall alone. */
  public Arc(int input, Edge edge, int output, int rise, int fall, long @Nullable [] condition) {
    this(input, edge, output, rise, fall, condition, null, false);
  }

  /** Returns all its {@link Transitions}. */
  public int[] delays() {
    return transitions == null ? Transitions.of(rise, fall) : transitions;
  }

  /** Returns the same with other {@link Transitions}. */
  public Arc withDelays(int[] all) {
    boolean plain = Arrays.equals(all, Transitions.of(all[0], all[1]));
    return new Arc(input, edge, output, all[0], all[1], condition, plain ? null : all, strict);
  }

  /** Returns the same between other pins, or on another edge. */
  public Arc moved(int newInput, Edge newEdge, int newOutput) {
    return new Arc(newInput, newEdge, newOutput, rise, fall, condition, transitions, strict);
  }

  public int longest() {
    return transitions == null
        ? Math.max(rise, fall)
        : Arrays.stream(transitions).max().orElseThrow();
  }

  // These are a record's own, spelled out: linking those is a large part of a short run.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Arc arc
        && rise == arc.rise
        && fall == arc.fall
        && input == arc.input
        && edge == arc.edge
        && output == arc.output
        && condition == arc.condition
        && transitions == arc.transitions
        && strict == arc.strict;
  }

  @Override
  public int hashCode() {
    return ((rise * 1021 + fall) * 31 + input) * 31 + output;
  }
}
