package org.gatewarp.simulator.kernel.word.internal;

/** Says whether the word kernel or a kernel of events is the faster, from recent activity. */
public final class KernelPreference {
  private final double wordCost;
  private final double changeCost;
  private final double hysteresis;
  private boolean words;

  /**
   * Takes costs in the units of {@link WordCircuit#cost}.
   *
   * @param hysteresis how far ahead the other kernel must be, since a switch costs time too
   */
  public KernelPreference(double wordCost, double changeCost, double hysteresis) {
    this.wordCost = wordCost;
    this.changeCost = changeCost;
    this.hysteresis = hysteresis;
  }

  /** Takes the changes of a typical cycle, and returns whether words are now preferred. */
  public boolean observe(double changes) {
    words = changeCost * changes * (words ? hysteresis : 1 / hysteresis) > wordCost;
    return words;
  }
}
