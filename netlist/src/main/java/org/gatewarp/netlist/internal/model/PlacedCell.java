package org.gatewarp.netlist.internal.model;

import java.util.List;
import org.gatewarp.netlist.cell.CellType;

/**
 * An instance of a library's cell, as the user knows it.
 *
 * @param nets those on its inputs and then its outputs; -1 where a pin is on none
 */
public record PlacedCell(List<String> scope, String name, CellType type, int[] nets) {}
