package org.gatewarp.netlist.cell.internal;

import org.gatewarp.netlist.Logic;
import org.jspecify.annotations.Nullable;

/**
 * What a model's timing check ignores, which an SDF file can neither state nor change.
 *
 * @param threshold a pulse no longer than this is no violation of a width
 * @param data a {@link #bit} for each change of the data that counts
 * @param reference the same for the reference
 */
public record EventFilter(int threshold, int data, int reference) {
  /** All nine changes between 0, 1 and x. */
  public static final int ALL = (1 << 9) - 1;

  public static final EventFilter NONE = new EventFilter(0, ALL, ALL);

  /** Takes two {@link Logic} values. */
  public static int bit(int from, int to) {
    return 1 << (3 * from + to);
  }

  /** Whether it lets everything through. */
  public boolean isOpen() {
    return threshold == 0 && data == ALL && reference == ALL;
  }

  // As in Arc.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EventFilter filter && pack() == filter.pack();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(pack());
  }

  long pack() {
    return (long) threshold << Integer.SIZE | (long) data << Short.SIZE | reference;
  }

  static EventFilter unpack(long word) {
    return new EventFilter(
        (int) (word >> Integer.SIZE), (int) word >> Short.SIZE, (int) word & ALL);
  }
}
