package org.gatewarp.simulator.checkpoint;

import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * What makes a run the one that a checkpoint belongs to.
 *
 * @param netlist a SHA-256 of the names, gates and ports, in hex; then "+" and one of the cells'
 *     extensions, if they have any
 * @param stimulus a SHA-256 of the vectors, in hex
 * @param waves whether the checkpoint holds every change
 */
@API(status = API.Status.INTERNAL)
public record RunIdentity(String netlist, String stimulus, long period, byte init, boolean waves) {
  /** Works out a run's identity. Both digests are part of the checkpoint format. */
  public static RunIdentity of(
      Netlist netlist, Stimulus stimulus, long period, byte init, boolean waves) {
    if (!stimulus.repeatable()) {
      throw new InputException(
          "a checkpoint needs the vectors in a file; a pipe can be read only once");
    }
    String extensions = netlist.extensionsDigest();
    return new RunIdentity(
        netlist.fingerprint() + (extensions.isEmpty() ? "" : "+" + extensions),
        stimulus.fingerprint(netlist),
        period,
        init,
        waves);
  }

  /** Returns the same run, as one that needs a checkpoint's changes or does not. */
  public RunIdentity needingWaves(boolean needed) {
    return new RunIdentity(netlist, stimulus, period, init, needed);
  }

  /** Throws unless a checkpoint with this identity can start the other run. */
  public void checkResumableAs(RunIdentity run, String folder) {
    String made = "the checkpoint in " + folder + " was made ";
    // Versions 1 and 2 knew of no extensions.
    if (!netlist.equals(run.netlist) && !run.netlist.startsWith(netlist + "+")) {
      throw new InputException(made + "with a different netlist");
    }
    if (!stimulus.equals(run.stimulus)) {
      throw new InputException(made + "with a different stimulus");
    }
    if (period != run.period || init != run.init) {
      throw new InputException(
          made + "with period " + period + " and init " + (char) Logic.symbol(init));
    }
    if (run.waves && !waves) {
      throw new InputException(
          made + "without waveforms, so those of its cycles cannot be written");
    }
  }
}
