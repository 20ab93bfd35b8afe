package org.gatewarp.cli;

import java.lang.reflect.Proxy;

/** Waits for another process as a shell would. */
final class Children {
  private Children() {}

  /**
   * Returns a child's status. Ctrl-C reaches it from the terminal and is its own affair, since vvp
   * only pauses. A signal that ends this process ends the child first, and then tidies up.
   */
  static int await(Process child, Runnable tidy) {
    ignoreInterrupts();
    try (Interruption interruption = new Interruption()) {
      interruption.arm(
          () -> {
            child.destroy();
            child.onExit().join();
            tidy.run();
          });
      return child.onExit().join().exitValue();
    }
  }

  /** The JDK supports its class for this, but the compiler warns of every mention of it. */
  private static void ignoreInterrupts() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("INT"),
              Proxy.newProxyInstance(
                  null, new Class<?>[] {handler}, (self, method, arguments) -> null));
    } catch (ReflectiveOperationException e) {
      // Ctrl-C then ends the child, as any other signal does.
    }
  }
}
