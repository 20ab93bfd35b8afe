package org.gatewarp.simulator.cycle;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A program on its way from interpreted to compiled. Once it has run for a while, a background
 * thread compiles it and runs the code on dummy values until the JIT compiler has made that the
 * faster of the two. Any number of threads may share it.
 */
final class TieredCompiler {
  private static final long COMPILE_AFTER_STEPS = 20_000_000;
  private static final int PASSES_BEFORE_JIT = 300;
  private static final long PAUSE_NANOS = 5_000_000;
  private static final long LONGEST_WARM_UP_NANOS = 60_000_000_000L;

  final Program program;
  final Interpreter interpreter;

  private final AtomicLong steps = new AtomicLong();
  private final CycleLogic.Compile when;
  private volatile Segment @Nullable [] compiled;
  private volatile boolean abandoned;

  TieredCompiler(Program program, CycleLogic.Compile when) {
    this.program = program;
    this.when = when;
    interpreter = new Interpreter(program);
    compiled = when == CycleLogic.Compile.AT_ONCE ? BytecodeCompiler.compile(program) : null;
  }

  /** Returns the code to run a pass with, or null if that is still the interpreter. */
  Segment @Nullable [] forNextPass() {
    Segment[] code = compiled;
    if (code == null && when == CycleLogic.Compile.WHEN_HOT && steps.get() <= COMPILE_AFTER_STEPS) {
      long before = steps.getAndAdd(program.steps.length);
      if (before <= COMPILE_AFTER_STEPS && before + program.steps.length > COMPILE_AFTER_STEPS) {
        Thread compiler = new Thread(this::warmUp, "gatewarp-compiler");
        compiler.setDaemon(true);
        compiler.start();
      }
    }
    return code;
  }

  private void warmUp() {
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

  void abandon() {
    abandoned = true;
  }
}
