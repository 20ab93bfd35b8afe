package org.gatewarp.simulator.corner.internal;

/**
 * Storage or an output that does not have the value which it has without delays.
 *
 * @param net in the design with delays
 * @param column that of the output, or -1 for storage
 * @param time the last tick of the cycle
 * @param since about when the two parted
 * @param others how much else differs in the same cycle
 */
public record Difference(
    int net, int column, long time, long since, int expected, int actual, int others) {}
