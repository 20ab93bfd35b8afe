package org.gatewarp.simulator;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * How Time Warp decides what runs between two communication points. Use the factories.
 *
 * @param batchSize Choi and Min's MBS: the most events in a batch
 * @param chances their BPC: the most events of one LP in a batch
 * @param window their BPW: how many ticks past GVT an event may lie
 * @param budget the most uncommitted events that a worker holds before it waits for GVT, or {@link
 *     #TIGHT}
 * @param type the name of a class that implements {@code Scheduler}, which then takes the scheme's
 *     place; or empty
 * @param parameters what that class is made with
 */
public record Scheduling(
    Scheme scheme,
    long batchSize,
    long chances,
    long window,
    long budget,
    String type,
    Map<String, String> parameters) {
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** The budget of all but the adaptive scheduler, unless another is set. */
  public static final long USUAL_BUDGET = 2_000_000;

  /**
   * The adaptive scheduler's budget: a few events for each net or process, which stay in the cache.
   */
  public static final long TIGHT = 0;

  /** The schedulers. */
  public enum Scheme {
    BPEC,
    BPVTW,
    SPECULATIVE,
    ADAPTIVE
  }

  public Scheduling {
    if (batchSize < 1 || chances < 1 || window < 0) {
      throw new InputException("MBS and BPC must be at least 1, and BPW at least 0");
    }
    if (budget < 0) {
      throw new InputException("the budget must be at least 0, not " + budget);
    }
    parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
  }

  /** Makes one of ours, with its usual budget. */
  public Scheduling(Scheme scheme, long batchSize, long chances, long window) {
    this(
        scheme,
        batchSize,
        chances,
        window,
        scheme == Scheme.ADAPTIVE ? TIGHT : USUAL_BUDGET,
        "",
        Map.of());
  }

  /**
   * Has each worker make a {@code Scheduler} of this class, by its public constructor that takes
   * the parameters.
   */
  public static Scheduling of(Class<?> type, Map<String, String> parameters) {

    return new Scheduling(
        Scheme.BPEC, UNLIMITED, UNLIMITED, UNLIMITED, USUAL_BUDGET, type.getName(), parameters);
  }

  /** Returns the same with another budget. */
  public Scheduling withBudget(long events) {
    return new Scheduling(scheme, batchSize, chances, window, events, type, parameters);
  }

  /** Balances progress by execution chance. */
  public static Scheduling bpec(long batchSize, long chances) {
    return new Scheduling(Scheme.BPEC, batchSize, chances, UNLIMITED);
  }

  /** Balances progress by a window of virtual time. */
  public static Scheduling bpvtw(long window) {
    return new Scheduling(Scheme.BPVTW, UNLIMITED, UNLIMITED, window);
  }

  /** As {@link #bpvtw}, but a visit to an LP runs all its events in the window. */
  public static Scheduling speculative(long window) {
    return new Scheduling(Scheme.SPECULATIVE, UNLIMITED, UNLIMITED, window);
  }

  /** Finds the windows and the batch size as it runs. */
  public static Scheduling adaptive() {
    return new Scheduling(Scheme.ADAPTIVE, UNLIMITED, UNLIMITED, UNLIMITED);
  }
}
