package org.gatewarp.cli;

import java.io.Console;
import java.time.Duration;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.gatewarp.simulator.OutputListener;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error. It appears only once a run has taken a second. */
final class Progress implements OutputListener, AutoCloseable {
  private static final long DELAY_NANOS = 1_000_000_000;
  private static final int WIDTH = 78;

  private final String task;
  private final long expectedCycles;
  private final long begun = System.nanoTime();
  private @Nullable ProgressBar bar;

  /** Takes -1 for an unknown length. */
  Progress(String task, long expectedCycles) {
    this.task = task;
    this.expectedCycles = expectedCycles;
  }

  /** Java cannot tell whether standard error is a terminal, so the launcher says so. */
  static boolean hasTerminal() {
    return Boolean.getBoolean("gatewarp.terminal");
  }

  /** Whether standard input and output are both a terminal. */
  @SuppressWarnings("SystemConsoleNull")
  static boolean hasConsole() {
    Console console = System.console();
    try {
      // Java 22 to 24 give a console for pipes too, and only this later method tells.
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  @Override
  public void outputs(long cycle, byte[] values) {
    reach(cycle + 1);
  }

  void reach(long cycle) {
    if (bar != null) {
      bar.stepTo(cycle);
    } else if (System.nanoTime() - begun > DELAY_NANOS) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(expectedCycles)
              .startsFrom(cycle, Duration.ZERO)
              .setStyle(ProgressBarStyle.ASCII)
              .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
              .setUpdateIntervalMillis(250)
              .clearDisplayOnFinish()
              .build();
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
