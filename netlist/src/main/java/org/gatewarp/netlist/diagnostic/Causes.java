package org.gatewarp.netlist.diagnostic;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import org.apiguardian.api.API;

/** Puts exceptions into a user's words. */
@API(status = API.Status.INTERNAL)
public final class Causes {
  private Causes() {}

  /** Returns the innermost cause of a failure, without a class name where there is a message. */
  public static String of(Throwable failure) {
    Throwable inner = failure.getCause();
    if (inner != null) {
      return of(inner);
    }
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; raise the heap with JAVA_OPTS=-Xmx...";
    }
    String message =
        failure instanceof FileSystemException file ? file.getReason() : failure.getMessage();
    return message == null ? failure.getClass().getSimpleName() : message;
  }
}
