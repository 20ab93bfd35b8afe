package org.gatewarp.netlist.design.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.Specified;
import org.jspecify.annotations.Nullable;

/** What a reader found out about a module, besides its ports, nets and statements. */
public final class ModuleDetails {
  /** What stands inside for each port that is not just the net of its name. */
  public final Map<String, Expression> portExpressions = new HashMap<>();

  /** The paths and checks of its specify blocks, if the run has real delays. */
  public final List<Specified> specified = new ArrayList<>();

  /** What some inputs are while nothing is connected to them. */
  public final Map<String, Expression> defaults = new LinkedHashMap<>();

  /** Why its text could not be read, which matters only if the design uses it. */
  public @Nullable InputException failure;

  public boolean inLibrary;
  public boolean markedAsCell;
  public boolean hasSpecify;

  /** Whether only its ports were read. */
  public boolean blackBox;

  /** The values that are no whole numbers, as they were written, by instance and parameter. */
  public final Map<List<String>, String> parameterTexts = new HashMap<>();

  /** Whether its format forbids a net to have two drivers. */
  public boolean singleDrivers;

  /** The table of a user-defined primitive, which then has no statements. */
  public @Nullable CellType primitive;

  /** Parses it again with other values for its parameters, if it has any. */
  public @Nullable Function<Map<String, Expression.@Nullable Constant>, Module> withParameters;

  /** Whether it is a vendor's work rather than the user's. */
  public boolean isModel() {
    return inLibrary || markedAsCell;
  }

  /** Every model has some things that are passed over, so those are a warning only in a netlist. */
  public void passOver(Omissions omissions, String sort, Location where) {
    omissions.count(sort + (isModel() ? ", in models" : ""), where.toString(), 1, isModel());
  }
}
