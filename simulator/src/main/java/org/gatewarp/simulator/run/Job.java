package org.gatewarp.simulator.run;

import java.util.List;
import java.util.OptionalLong;
import org.gatewarp.netlist.Netlist;
import org.jspecify.annotations.Nullable;

/** What an engine is asked to run. */
public final class Job {
  /** No run may go past this tick, which leaves room to pack a value beside a time. */
  public static final long END_OF_TIME = 1L << 60;

  private final Netlist netlist;
  private final long period;
  private final byte init;
  private final boolean waves;
  private final List<byte[]> preview;
  private final long expectedCycles;
  private @Nullable Profile profile;

  /**
   * Describes a run.
   *
   * @param waves whether every change must be reported
   * @param preview the first few vectors
   * @param expectedCycles about how long the stimulus is, if that is known
   */
  public Job(
      Netlist netlist,
      long period,
      byte init,
      boolean waves,
      List<byte[]> preview,
      OptionalLong expectedCycles) {
    this.netlist = netlist;
    this.period = period;
    this.init = init;
    this.waves = waves;
    this.preview = preview;
    this.expectedCycles = expectedCycles.orElse(preview.size());
  }

  public Netlist netlist() {
    return netlist;
  }

  public long period() {
    return period;
  }

  public byte init() {
    return init;
  }

  public boolean waves() {
    return waves;
  }

  public long expectedCycles() {
    return expectedCycles;
  }

  public boolean settles() {
    return netlist.topology().settlesIn(period);
  }

  /** Returns the activity of the first few vectors, which are run on the first call. */
  public Profile profile() {
    if (profile == null) {
      profile = Profile.measure(netlist, period, init, preview);
    }
    return profile;
  }
}
