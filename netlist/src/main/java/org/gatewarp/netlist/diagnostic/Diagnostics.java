package org.gatewarp.netlist.diagnostic;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/** Collects a file's errors, so that several are reported in one go. */
@API(status = API.Status.INTERNAL)
public final class Diagnostics {
  private static final int MOST = 20;

  private final List<Diagnostic> errors = new ArrayList<>();

  /**
   * Records an error.
   *
   * @throws InputException once there are too many to be worth reading on
   */
  public void add(Diagnostic error) {
    errors.add(error);
    if (errors.size() == MOST) {
      errors.add(new Diagnostic(null, "stopped after " + MOST + " errors"));
      throwIfAny();
    }
  }

  /** Records the errors of an exception. Those without a place get this one. */
  public void add(InputException failure, Location where) {
    if (errors.size() > MOST) {
      throw failure;
    }
    placed(failure, where).diagnostics().forEach(this::add);
  }

  /** Returns an exception whose errors all have a place: this one, unless they had their own. */
  public static InputException placed(InputException failure, Location where) {
    return new InputException(
        failure.diagnostics().stream()
            .map(
                error ->
                    error.location() == null
                        ? new Diagnostic(where, error.cause(), error.hint())
                        : error)
            .toList());
  }

  /** Returns what a reader of some files does, and names them if it runs out of memory. */
  public static <T> T reading(List<Path> files, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (OutOfMemoryError e) {
      throw outOfMemory(files, e);
    }
  }

  /** Returns the failure of a reader that has run out of memory. */
  public static RunFailedException outOfMemory(List<Path> files, OutOfMemoryError cause) {
    return new RunFailedException(
        "cannot read "
            + files.stream().map(Path::toString).collect(Collectors.joining(", "))
            + ": "
            + Causes.of(cause),
        cause);
  }

  /** The same for a reader that returns nothing. */
  public static void reading(Path file, Runnable reader) {
    reading(
        List.of(file),
        () -> {
          reader.run();
          return file;
        });
  }

  public void add(Location location, String cause, String hint) {
    add(new Diagnostic(location, cause, hint));
  }

  public boolean isEmpty() {
    return errors.isEmpty();
  }

  /** Throws all the errors so far, if there are any. */
  public void throwIfAny() {
    if (!errors.isEmpty()) {
      throw new InputException(errors);
    }
  }
}
