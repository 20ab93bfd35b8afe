package org.gatewarp.bridge.server.internal;

import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.gatewarp.simulator.WorkerPool;

/**
 * The workers that a design inside Icarus may have.
 *
 * @param pool opens them when it is first asked, and gives the same ones afterwards
 * @param asked whether the user has asked for them. Otherwise they are used only if that pays.
 * @param warnings hears of a lost worker, and why those that were asked for are not used
 * @param clock gives the nanoseconds by which that is judged
 */
public record Staffing(
    Supplier<WorkerPool> pool, boolean asked, Consumer<String> warnings, LongSupplier clock) {}
