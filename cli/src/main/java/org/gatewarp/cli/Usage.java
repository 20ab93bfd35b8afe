package org.gatewarp.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** Checks on a command line that picocli cannot make. */
final class Usage {
  private Usage() {}

  /** Fails with bad usage if a condition holds. */
  static void reject(boolean condition, String cause) {
    if (condition) {
      throw new InputException(cause);
    }
  }

  /** Fails if an option was given though it would do nothing. */
  static void noEffect(@Nullable Object value, String option, String circumstance) {
    reject(value != null, option + " has no effect " + circumstance);
  }

  /** Fails if a result would replace an input or another result. Null paths are passed over. */
  static void checkDistinct(List<@Nullable Path> inputs, List<@Nullable Path> results) {
    List<Path> written = new ArrayList<>();
    for (Path result : results) {
      if (result != null && (!Files.exists(result) || Files.isRegularFile(result))) {
        for (Path input : inputs) {
          reject(
              input != null && same(input, result),
              result + " is an input, and is not overwritten");
        }
        reject(
            written.stream().anyMatch(other -> same(other, result)),
            result + " is named for two results");
        written.add(result);
      }
    }
  }

  private static boolean same(Path a, Path b) {
    try {
      return Files.exists(a) && Files.exists(b)
          ? Files.isSameFile(a, b)
          : a.toFile().getCanonicalFile().equals(b.toFile().getCanonicalFile());
    } catch (IOException e) {
      return false;
    }
  }
}
