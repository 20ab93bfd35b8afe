package org.gatewarp.netlist.cell;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Supplies;
import org.jspecify.annotations.Nullable;

/** The cell types that a netlist may use: those that were read, and Yosys's own. */
@API(status = API.Status.INTERNAL)
public final class Library {
  private final Map<String, LibraryCell> cells = new HashMap<>();

  /** A cell is worked out, and can be an error, only once a netlist uses it. */
  private final Map<String, Supplier<LibraryCell>> known = new HashMap<>();

  /** Whether a pin or a port is named as supplies usually are. */
  public static boolean isPowerName(String name) {
    return Supplies.isSupply(name);
  }

  public void add(CellType type) {
    addLater(type.name(), () -> LibraryCell.of(type));
  }

  /** Adds a cell that is yet to be worked out. */
  public void addLater(String name, Supplier<LibraryCell> cell) {
    known.put(name, cell);
    cells.remove(name);
  }

  /** Notes a cell that cannot be simulated, which is an error only if a netlist uses it. */
  public void addUnusable(String name, Diagnostic why) {
    addLater(
        name,
        () -> {
          throw new InputException(why);
        });
  }

  /**
   * Returns the type with this name, or null.
   *
   * @throws InputException if it cannot be simulated
   */
  public @Nullable CellType find(String name) {
    LibraryCell cell = cell(name);
    return cell == null || cell.parts().isEmpty() ? null : cell.parts().get(0);
  }

  /** As {@link #find}, with all the parts of the cell. */
  public @Nullable LibraryCell cell(String name) {
    return cells.computeIfAbsent(
        name,
        unused -> {
          Supplier<LibraryCell> later = known.get(name);
          if (later != null) {
            return later.get();
          }
          CellType generic = GenericCells.named(name);
          return generic == null ? null : LibraryCell.of(generic);
        });
  }

  /** Returns one of Yosys's cells, such as {@code $_DFF_P_}. */
  public CellType generic(String name) {
    return requireNonNull(find(name), name);
  }

  public Stream<String> names() {
    return known.keySet().stream();
  }
}
