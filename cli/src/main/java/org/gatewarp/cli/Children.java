package org.gatewarp.cli;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Waits for another process as a shell would. */
final class Children implements AutoCloseable {
  /**
   * A signal to the whole group has reached the children too, and a second would cut them short.
   */
  private static final Duration GRACE = Duration.ofSeconds(1);

  private final Interruption interruption = new Interruption();
  private @Nullable Object usualHandler;

  /**
   * Returns a child's status. Ctrl-C reaches it from the terminal and is its own affair, since vvp
   * only pauses. A signal that ends this process ends all below it first, and then waits for {@link
   * #close}.
   */
  int await(Process child) {
    usualHandler = handleInterrupts(null);
    interruption.arm(
        () -> {
          List<ProcessHandle> all =
              Stream.concat(child.descendants(), Stream.of(child.toHandle())).toList();
          long deadline = System.nanoTime() + GRACE.toNanos();
          all.forEach(
              each ->
                  each.onExit()
                      .completeOnTimeout(each, deadline - System.nanoTime(), TimeUnit.NANOSECONDS)
                      .join());
          all.forEach(ProcessHandle::destroy);
        });
    return child.onExit().join().exitValue();
  }

  @Override
  public void close() {
    if (usualHandler != null) {
      handleInterrupts(usualHandler);
    }
    interruption.close();
  }

  /**
   * Sets a handler of Ctrl-C, or with null has it ignored, and returns the earlier one. The JDK
   * supports its class for this, but the compiler warns of every mention of it.
   */
  private static @Nullable Object handleInterrupts(@Nullable Object wanted) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      return signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("INT"),
              wanted != null
                  ? wanted
                  : Proxy.newProxyInstance(
                      null, new Class<?>[] {handler}, (self, method, arguments) -> null));
    } catch (ReflectiveOperationException e) {
      // Ctrl-C then ends the child, as any other signal does.
      return null;
    }
  }
}
