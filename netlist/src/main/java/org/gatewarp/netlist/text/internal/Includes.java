package org.gatewarp.netlist.text.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds a file that another names. */
public final class Includes {
  private Includes() {}

  /**
   * Looks beside the file that names it, in the working folder, and then in some more. {@code
   * missed} hears of each place where it is not.
   */
  public static Optional<Path> find(
      String name, Path from, List<Path> folders, Consumer<Path> missed) {
    try {
      return Stream.concat(
              Stream.of(from.resolveSibling(name), Path.of(name)),
              folders.stream().map(folder -> folder.resolve(name)))
          .filter(file -> isThere(file, missed))
          .map(Includes::shortened)
          .findFirst();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Looks in one folder alone, for a name that must not lead out of it. */
  public static Optional<Path> within(Path folder, String name, Consumer<Path> missed) {
    return name.matches("[\\w$][\\w$.-]*")
        ? Optional.of(folder.resolve(name)).filter(file -> isThere(file, missed))
        : Optional.empty();
  }

  private static boolean isThere(Path file, Consumer<Path> missed) {
    boolean found = Files.isRegularFile(file);
    if (!found) {
      missed.accept(file);
    }
    return found;
  }

  /**
   * After a link, ".." leads to the folder above its target, so it cannot always be cut as text.
   */
  private static Path shortened(Path file) {
    try {
      return Files.isSameFile(file, file.normalize()) ? file.normalize() : file;
    } catch (IOException e) {
      return file;
    }
  }
}
