package org.gatewarp.simulator.corner.internal;

import org.gatewarp.netlist.circuit.internal.Outline;
import org.gatewarp.simulator.epoch.Message;

/**
 * A design with delays and without, and the <em>items</em> that must agree: its storage, and then
 * its outputs. A worker needs nothing else to compare two replays, but their {@link Script}.
 *
 * @param plainNets each item's net in the design without delays
 * @param storage how many of the items are storage
 * @param clocks a bit for each column that is a clock
 * @param clock the column of the clock by which outputs are compared, or -1
 * @param testEnds when each test but the last is over
 */
public record Pairing(
    long id,
    Outline plain,
    Outline timed,
    int[] plainNets,
    int[] timedNets,
    int storage,
    long[] clocks,
    int clock,
    long frame,
    byte init,
    long[] testEnds)
    implements Message {}
