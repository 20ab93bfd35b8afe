package org.gatewarp.netlist.text.internal;

import java.nio.file.Files;
import java.nio.file.Path;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * An SDF file, and the part of the design that it describes. Paths have slashes.
 *
 * @param instance the instance that it is aimed at, or null for those of the module that it names
 * @param within where the design is in a larger one that the file describes, or ""
 */
public record SdfFile(Path file, @Nullable String instance, String within) {
  /** The warnings of a file that lacks some of the design, and of one that has more, hold these. */
  public static final String LACKS_CELLS = "cells have no delays in the SDF";

  public static final String HAS_OTHERS = " in it did not match";

  /** Takes {@code FILE} or {@code PATH=FILE}, with the file as from some folder. */
  public static SdfFile parse(String text, Path folder) {
    int equals = Files.exists(folder.resolve(text)) ? -1 : text.indexOf('=');
    return new SdfFile(
        folder.resolve(text.substring(equals + 1)),
        equals < 0 ? null : text.substring(0, equals),
        "");
  }

  /** Returns the error for a file in which no entry is about the design. */
  public static InputException matchesNothing(Object file) {
    return new InputException(
        new Diagnostic(
            new Location(file.toString(), 1, 1, ""),
            "this file gives no delay or check to anything in the design",
            "its instances must be those of the netlist; --sdf PATH=FILE aims it at one below the"
                + " top"));
  }
}
