package org.gatewarp.netlist.cell;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** The cell types that a netlist may use: those that were read, and Yosys's own. */
@API(status = API.Status.INTERNAL)
public final class Library {
  private static final Pattern POWER = Pattern.compile("(?i)v(dd|ss|cc|pwr|gnd|pb|nb|nw|pw)|gnd");
  private final Map<String, CellType> types = new HashMap<>();
  private final Map<String, Diagnostic> unusable = new HashMap<>();

  /** Whether a pin or a port is named as supplies usually are. */
  public static boolean isPowerName(String name) {
    return POWER.matcher(name).matches();
  }

  public void add(CellType type) {
    types.put(type.name(), type);
  }

  /** Notes a cell that cannot be simulated, which is an error only if a netlist uses it. */
  public void addUnusable(String name, Diagnostic why) {
    unusable.put(name, why);
  }

  /**
   * Returns the type with this name, or null.
   *
   * @throws InputException if it cannot be simulated
   */
  public @Nullable CellType find(String name) {
    if (unusable.containsKey(name)) {
      throw new InputException(unusable.get(name));
    }
    return types.computeIfAbsent(name, GenericCells::named);
  }

  /** Returns one of Yosys's cells, such as {@code $_DFF_P_}. */
  public CellType generic(String name) {
    return requireNonNull(find(name), name);
  }

  public Stream<String> names() {
    return types.keySet().stream();
  }
}
