package org.gatewarp.netlist.library.internal;

import java.util.List;
import java.util.function.UnaryOperator;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.cell.internal.Transitions;

/** A path or a timing check between pins, as a specify block or an SDF file states it. */
public sealed interface Specified {
  /** Returns the same on pins with other names. */
  Specified renamed(UnaryOperator<String> names);

  /** A pin, with the edge and the condition that its changes must have. The condition may be "". */
  record Event(String pin, Edge edge, String condition) {
    /** Returns the same with a further condition, which may be "". */
    public Event and(String more) {
      if (more.isEmpty() || condition.isEmpty()) {
        return more.isEmpty() ? this : new Event(pin, edge, more);
      }
      return more.equals(condition)
          ? this
          : new Event(pin, edge, "(" + condition + ")&&(" + more + ")");
    }

    public Event on(String otherPin) {
      return new Event(otherPin, edge, condition);
    }
  }

  /**
   * A path.
   *
   * @param delays 1 to 12, as {@link Transitions#update} takes them
   * @param otherwise whether it is for when no condition holds, as {@code ifnone} and CONDELSE are
   */
  record ModulePath(Event from, String to, int[] delays, boolean otherwise) implements Specified {
    public ModulePath between(String fromPin, String toPin) {
      return new ModulePath(from.on(fromPin), toPin, delays, otherwise);
    }

    @Override
    public Specified renamed(UnaryOperator<String> names) {
      return between(names.apply(from.pin), names.apply(to));
    }
  }

  /** For a width or a period, the two events are the same. */
  record Limit(Check.Type type, Event data, Event reference, int ticks, EventFilter filter)
      implements Specified {
    public Limit(Check.Type type, Event data, Event reference, int ticks) {
      this(type, data, reference, ticks, EventFilter.NONE);
    }

    /** Returns the checks that a keyword such as SETUPHOLD stands for, if any. */
    public static List<Check.Type> typesOf(String keyword) {
      return switch (keyword) {
        case "SETUPHOLD" -> List.of(Check.Type.SETUP, Check.Type.HOLD);
        case "RECREM" -> List.of(Check.Type.RECOVERY, Check.Type.REMOVAL);
        case "SETUP", "HOLD", "RECOVERY", "REMOVAL", "WIDTH", "PERIOD" ->
            List.of(Check.Type.valueOf(keyword));
        default -> List.of();
      };
    }

    @Override
    public Specified renamed(UnaryOperator<String> names) {
      return new Limit(
          type,
          data.on(names.apply(data.pin)),
          reference.on(names.apply(reference.pin)),
          ticks,
          filter);
    }

    /** Returns the same with a condition on its earlier event, and one on its later. */
    public Limit when(String stamp, String check) {
      boolean dataFirst = type.looksBack();
      return new Limit(
          type,
          data.and(dataFirst ? stamp : check),
          reference.and(dataFirst ? check : stamp),
          ticks,
          filter);
    }
  }
}
