package org.gatewarp.netlist.internal;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds a file that another names. */
public final class Includes {
  private Includes() {}

  /** Looks beside the file that names it, in the working folder, and then in some more. */
  public static Optional<Path> find(String name, Path from, List<Path> folders) {
    try {
      return Stream.concat(
              Stream.of(from.resolveSibling(name), Path.of(name)),
              folders.stream().map(folder -> folder.resolve(name)))
          .filter(Files::isRegularFile)
          .map(Path::normalize)
          .findFirst();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Looks in one folder alone, for a name that must not lead out of it. */
  public static Optional<Path> within(Path folder, String name) {
    return name.matches("[\\w$][\\w$.-]*")
        ? Optional.of(folder.resolve(name)).filter(Files::isRegularFile)
        : Optional.empty();
  }
}
