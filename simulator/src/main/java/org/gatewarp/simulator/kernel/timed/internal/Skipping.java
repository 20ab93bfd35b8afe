package org.gatewarp.simulator.kernel.timed.internal;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CompiledDesign;
import org.gatewarp.simulator.kernel.timed.settled.internal.Lessons;
import org.gatewarp.simulator.kernel.timed.settled.internal.Proof;
import org.gatewarp.simulator.kernel.timed.settled.internal.SettledDesign;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.gatewarp.simulator.kernel.timed.state.internal.Observers;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a {@link TimedKernel} tries its {@link SettledLoop}, and on which {@link Proof}.
 *
 * <p>A breach of the guard that stands alone costs the stretch that it is in. One that keeps coming
 * becomes a {@link Lessons lesson}, and the next proof times its cone for good. Lessons expire at
 * growing intervals, so that a bad start does not slow a whole run. While nothing helps, the waits
 * between tries double.
 */
final class Skipping {
  /** A try costs about as much as so many changes for each node. */
  private static final int CHANGES_TO_TRY = 2;

  private static final int MOST_DOUBLINGS = 12;

  /**
   * It looks for rest at so many moments in a row, since one phase of a cycle may never have any.
   */
  private static final int LOOKS = 16;

  /** A breach after this many moments has been paid for. */
  private static final int MOMENTS_TO_PAY = 400;

  /** Lessons last until the run is this many times as long as when they were learnt. */
  private static final int LESSON_LIFE = 16;

  /** With more than this share of the nets timed, the rest does not repay running some twice. */
  private static final double MOST_TIMED = 0.67;

  private final CompiledDesign design;
  private final Observers observers;
  private final BiFunction<Proof, Lessons, SettledLoop> maker;

  private @Nullable SettledDesign plain;
  private Lessons lessons = new Lessons(0);
  private @Nullable Proof proof;
  private @Nullable SettledLoop loop;
  private boolean watched;
  private boolean isOutdated;
  private long expiry;

  /** How many changes the timed loops make before the next look. */
  long wait;

  private int doublings;
  private int looks;
  private BitSet leastBusy = new BitSet();

  /**
   * The proof that has run the most ticks, and those of all proofs, of the last, and of that one.
   */
  private @Nullable Proof mainProof;

  private long settledTicks;
  private long proofTicks;
  private long mainTicks;
  private long settledSince = Kernel.NEVER;
  private long breaches;

  Skipping(
      CompiledDesign design, Observers observers, BiFunction<Proof, Lessons, SettledLoop> maker) {
    this.design = design;
    this.observers = observers;
    this.maker = maker;
    rest();
  }

  private void rest() {
    wait =
        ((long) CHANGES_TO_TRY * design.tables.graph.nodes) << Math.min(doublings, MOST_DOUBLINGS);
  }

  /** Whether a window of watching has opened or closed since the proof. */
  boolean watchesOthers() {
    return watched != observers.watches();
  }

  /** Whether the proof should be made again. */
  boolean isStale(long time) {
    return isOutdated || time >= expiry || watchesOthers();
  }

  /** Returns the loop if it can take over before a tick, given a way to see the state there. */
  @Nullable SettledLoop offer(long time, Supplier<KernelState> state) {
    if (isStale(time)) {
      prove(time);
    }
    if (loop == null) {
      rest();
      return null;
    }
    BitSet busy = loop.proof.busy(state.get());
    if (busy.isEmpty()) {
      looks = 0;
      settledSince = time;
      return loop;
    }
    leastBusy = looks++ == 0 || busy.cardinality() < leastBusy.cardinality() ? busy : leastBusy;
    if (looks == LOOKS) {
      looks = 0;
      lessons.neverRested(leastBusy);
      isOutdated = true;
      doublings++;
      rest();
    }
    return null;
  }

  private void prove(long time) {
    if (time >= expiry) {
      lessons = new Lessons(design.tables.graph.nets);
      expiry = Kernel.NEVER;
      doublings = 0;
    } else if (isOutdated) {
      expiry = Math.min(expiry, Math.min(time, Kernel.NEVER / LESSON_LIFE) * LESSON_LIFE);
    }
    isOutdated = false;
    watched = observers.watches();
    plain = plain == null ? new SettledDesign(design.tables) : plain;
    proof = new Proof(plain, net -> watched && observers.wants(net), lessons);
    proofTicks = 0;
    loop =
        proof.timed.cardinality() > MOST_TIMED * design.tables.graph.nets
            ? null
            : maker.apply(proof, lessons);
  }

  /** Hears that the loop has run the ticks before one, and been left. */
  void left(long time) {
    long ticks = Math.max(0, time - settledSince);
    settledSince = Kernel.NEVER;
    settledTicks += ticks;
    proofTicks += ticks;
    if (proofTicks > mainTicks) {
      mainProof = proof;
      mainTicks = proofTicks;
    }
  }

  /** Hears that it is about to be left against its will. */
  void breached(SettledLoop broken) {
    breaches++;
    boolean isLearning = lessons.takeLearning();
    isOutdated |= lessons.takeLearnt();
    if (broken.moments > MOMENTS_TO_PAY) {
      lessons.forgive();
      doublings = 0;
    } else if (!isLearning) {
      doublings++;
    }
    rest();
  }

  /** Returns what has been timed before a tick. */
  TimedShare share(long time) {
    long running = Math.max(0, time - settledSince);
    Proof shown = mainProof == null || proofTicks + running > mainTicks ? proof : mainProof;
    Map<String, int[]> causes = new LinkedHashMap<>();
    if (shown != null) {
      shown.causes.forEach(
          (cause, nets) ->
              causes.put(
                  cause.text,
                  nets.stream().map(net -> design.fragment().globalNets()[net]).toArray()));
    }
    return new TimedShare(/* maySkip= */ true, settledTicks + running, breaches, causes);
  }
}
