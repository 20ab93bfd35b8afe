package org.gatewarp.simulator.cycle.internal;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.gatewarp.simulator.cycle.Segment;
import org.jspecify.annotations.Nullable;

/**
 * A program on its way from interpreted to compiled. Once it has run for a while, a background
 * thread compiles it and runs the code on dummy values until the JIT compiler has made that the
 * faster of the two. Any number of threads may share it.
 */
public final class TieredCompiler {
  /** How many steps are worth interpreting before the compiler is started. */
  public static final long HOT_STEPS = 20_000_000;

  private static final int PASSES_BEFORE_JIT = 300;
  private static final long PAUSE_NANOS = 5_000_000;
  private static final long LONGEST_WARM_UP_NANOS = 60_000_000_000L;

  public final Program program;
  public final Interpreter interpreter;

  private final AtomicLong steps = new AtomicLong();
  private final long hotSteps;
  private volatile Segment @Nullable [] compiled;
  private volatile boolean abandoned;

  /** With 0 for {@code hotSteps}, it compiles here and now. */
  public TieredCompiler(Program program, long hotSteps) {
    this.program = program;
    this.hotSteps = hotSteps;
    interpreter = new Interpreter(program);
    compiled = hotSteps == 0 ? BytecodeCompiler.compile(program) : null;
  }

  /** Returns the code to run a pass with, or null if that is still the interpreter. */
  Segment @Nullable [] forNextPass() {
    Segment[] code = compiled;
    if (code == null && steps.get() <= hotSteps) {
      long before = steps.getAndAdd(program.steps.length);
      if (before <= hotSteps && before + program.steps.length > hotSteps) {
        Thread compiler = new Thread(this::warmUp, "gatewarp-compiler");
        compiler.setDaemon(true);
        compiler.start();
      }
    }
    return code;
  }

  /** Compiles on the calling thread, and returns once the code is the faster. */
  public void warmUp() {
    Segment[] code = BytecodeCompiler.compile(program);
    long[] words = new long[interpreter.words()];
    long begun = System.nanoTime();
    for (int pass = 0; !abandoned && System.nanoTime() - begun < LONGEST_WARM_UP_NANOS; pass++) {
      long start = System.nanoTime();
      for (Segment segment : code) {
        segment.run(words, -1);
      }
      long middle = System.nanoTime();
      if (pass >= PASSES_BEFORE_JIT && pass % 4 == 0) {
        interpreter.run(words);
        if (middle - start < System.nanoTime() - middle) {
          break;
        }
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
    compiled = code;
  }

  public void abandon() {
    abandoned = true;
  }
}
