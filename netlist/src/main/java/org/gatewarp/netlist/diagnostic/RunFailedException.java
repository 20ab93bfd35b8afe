package org.gatewarp.netlist.diagnostic;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The input was good but the run could not finish: a lost worker, a full disk. */
public class RunFailedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RunFailedException(String message) {
    super(message);
  }

  public RunFailedException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Returns the failure of an interrupted wait, and keeps the thread's flag set. */
  public static RunFailedException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new RunFailedException("interrupted", cause);
  }

  /** Ends a run whose thread has been interrupted, and keeps the thread's flag set. */
  public static void throwIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new RunFailedException("interrupted");
    }
  }

  /** Returns the failure to write a file. */
  public static RunFailedException writing(Object file, IOException cause) {
    return new RunFailedException("cannot write " + file + ": " + Causes.of(cause), cause);
  }
}
