package org.gatewarp.netlist.text.internal;

import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An SDF file, and the part of the design that it describes. Paths have slashes.
 *
 * @param instance the instance that it is aimed at, or null for those of the module that it names
 * @param within where the design is in a larger one that the file describes, or ""
 */
public record SdfFile(Path file, @Nullable String instance, String within) {
  /** Takes {@code FILE} or {@code PATH=FILE}, with the file as from some folder. */
  public static SdfFile parse(String text, Path folder) {
    int equals = Files.exists(folder.resolve(text)) ? -1 : text.indexOf('=');
    return new SdfFile(
        folder.resolve(text.substring(equals + 1)),
        equals < 0 ? null : text.substring(0, equals),
        "");
  }
}
