package org.gatewarp.simulator.cycle.internal;

import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import org.gatewarp.simulator.cycle.Segment;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Compiles a program: a method a block, well under the 8,000 bytes past which HotSpot compiles
 * nothing, and a class a {@link Segment}. A value stays in a local variable, and goes to the array
 * only if a later block reads it.
 */
public final class BytecodeCompiler {
  private static final String NAME = "org/gatewarp/simulator/cycle/internal/Compiled";
  private static final int NOWHERE = -1;

  private final Program program;
  private final Graph graph;
  private final int[] blockOf;
  private final int[] slots;
  private final int[] locals;

  /** Whether a node is held inverted, which turns an AND of two inverses into a plain OR. */
  private final boolean[] inverted;

  private int words;

  private BytecodeCompiler(Program program) {
    this.program = program;
    graph = program.graph;
    blockOf = new int[graph.size()];
    slots = new int[graph.size()];
    locals = new int[graph.size()];
    inverted = new boolean[graph.size()];
    Arrays.fill(blockOf, NOWHERE);
    Arrays.setAll(slots, node -> node <= program.sources() ? node - 1 : NOWHERE);
    words = program.sources() + program.sinks.length;
    for (int i = 0; i < program.steps.length; i++) {
      int block = i / Program.BLOCK;
      program.forEachOperand(
          program.steps[i],
          node -> {
            if (node > 0 && slots[node] == NOWHERE && blockOf[node] != block) {
              slots[node] = words++;
            }
          });
      if (program.steps[i] >= 0) {
        blockOf[program.steps[i]] = block;
      }
    }
  }

  public static Segment[] compile(Program program) {
    BytecodeCompiler compiler = new BytecodeCompiler(program);
    Segment[] segments = new Segment[(program.blocks() + Long.SIZE - 1) / Long.SIZE];
    try {
      for (int i = 0; i < segments.length; i++) {
        Class<?> type =
            MethodHandles.lookup().defineHiddenClass(compiler.segment(i), true).lookupClass();
        segments[i] = (Segment) type.getDeclaredConstructor().newInstance();
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot load compiled logic", e);
    }
    return segments;
  }

  private byte[] segment(int index) {

    ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.visit(
        Opcodes.V17,
        Opcodes.ACC_FINAL,
        NAME,
        null,
        "java/lang/Object",
        new String[] {"org/gatewarp/simulator/cycle/Segment"});
    MethodVisitor init = type.visitMethod(0, "<init>", "()V", null, null);
    init.visitVarInsn(Opcodes.ALOAD, 0);
    init.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    end(init);
    MethodVisitor run = type.visitMethod(Opcodes.ACC_PUBLIC, "run", "([JJ)V", null, null);
    for (int block = index * Long.SIZE;
        block < Math.min(program.blocks(), (index + 1) * Long.SIZE);
        block++) {
      org.objectweb.asm.Label skip = new org.objectweb.asm.Label();
      run.visitVarInsn(Opcodes.LLOAD, 2);
      run.visitLdcInsn(1L << block);
      run.visitInsn(Opcodes.LAND);
      run.visitInsn(Opcodes.LCONST_0);
      run.visitInsn(Opcodes.LCMP);
      run.visitJumpInsn(Opcodes.IFEQ, skip);
      run.visitVarInsn(Opcodes.ALOAD, 1);
      run.visitMethodInsn(Opcodes.INVOKESTATIC, NAME, "block" + block, "([J)V", false);
      run.visitLabel(skip);
      run.visitFrame(Opcodes.F_SAME, 0, null, 0, null);
      block(type.visitMethod(Opcodes.ACC_STATIC, "block" + block, "([J)V", null, null), block);
    }
    end(run);
    return type.toByteArray();
  }

  private void block(MethodVisitor code, int block) {
    // Reading the last word first lets the JIT compiler drop every later bounds check.
    address(code, words - 1);
    code.visitInsn(Opcodes.LALOAD);
    code.visitInsn(Opcodes.POP2);
    int nextLocal = 1;
    for (int i = block * Program.BLOCK;
        i < Math.min(program.steps.length, (block + 1) * Program.BLOCK);
        i++) {
      int step = program.steps[i];
      if (step < 0) {
        address(code, program.sources() + ~step);
        push(code, program.sinks[~step], block, false);
        code.visitInsn(Opcodes.LASTORE);
        continue;
      }
      compute(code, step, block);
      locals[step] = nextLocal;
      nextLocal += 2;
      code.visitVarInsn(Opcodes.LSTORE, locals[step]);
      if (slots[step] != NOWHERE) {
        address(code, slots[step]);
        code.visitVarInsn(Opcodes.LLOAD, locals[step]);
        code.visitInsn(Opcodes.LASTORE);
      }
    }
    end(code);
  }

  private void compute(MethodVisitor code, int node, int block) {
    int left = graph.left(node);
    int right = graph.right(node);
    boolean xor = graph.isXor(node);
    boolean or = !xor && isInverse(left) && isInverse(right);
    push(code, left, block, xor ? isInverse(left) : or);
    push(code, right, block, xor ? isInverse(right) : or);
    code.visitInsn(xor ? Opcodes.LXOR : or ? Opcodes.LOR : Opcodes.LAND);
    inverted[node] = xor ? isInverse(left) != isInverse(right) : or;
  }

  /** Whether the literal is the inverse of what is held for its node. */
  private boolean isInverse(int literal) {
    return inverted[literal >> 1] != ((literal & 1) != 0);
  }

  private void push(MethodVisitor code, int literal, int block, boolean invert) {
    int node = literal >> 1;
    if (node == 0) {
      code.visitInsn(Opcodes.LCONST_0);
    } else if (blockOf[node] == block) {
      code.visitVarInsn(Opcodes.LLOAD, locals[node]);
    } else {
      address(code, slots[node]);
      code.visitInsn(Opcodes.LALOAD);
    }
    if (isInverse(literal) != invert) {
      code.visitLdcInsn(-1L);
      code.visitInsn(Opcodes.LXOR);
    }
  }

  private static void address(MethodVisitor code, int slot) {
    code.visitVarInsn(Opcodes.ALOAD, 0);
    if (slot <= Short.MAX_VALUE) {
      code.visitIntInsn(Opcodes.SIPUSH, slot);
    } else {
      code.visitLdcInsn(slot);
    }
  }

  private static void end(MethodVisitor code) {
    code.visitInsn(Opcodes.RETURN);
    code.visitMaxs(0, 0);
    code.visitEnd();
  }
}
