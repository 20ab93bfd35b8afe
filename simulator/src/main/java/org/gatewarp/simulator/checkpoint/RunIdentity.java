package org.gatewarp.simulator.checkpoint;

import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * What makes a run the one that a checkpoint belongs to.
 *
 * @param netlist digests in hex: of the packed cells; after a "+" of their extensions, if they have
 *     any; and after a space of the files and options that the user gave, if those are known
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
    String sources = netlist.sourcesDigest();
    return new RunIdentity(
        packing(netlist) + (sources.isEmpty() ? "" : " " + sources),
        stimulus.fingerprint(netlist),
        period,
        init,
        waves);
  }

  private static String packing(Netlist netlist) {
    String extensions = netlist.extensionsDigest();
    return netlist.fingerprint() + (extensions.isEmpty() ? "" : "+" + extensions);
  }

  /** Returns the same run, as one that needs a checkpoint's changes or does not. */
  public RunIdentity needingWaves(boolean needed) {
    return new RunIdentity(netlist, stimulus, period, init, needed);
  }

  /**
   * Returns this identity as today's release would have made it, if an earlier one made it of a
   * netlist.
   */
  public RunIdentity updatedFor(Netlist read) {
    String saved = netlist.split(" ", -1)[0];
    boolean isEarlier =
        !saved.equals(packing(read))
            && (saved.equals(packing(read.asReleased()))
                || netlist.equals(read.asReleased().firstFingerprint()));
    return isEarlier ? new RunIdentity(packing(read), stimulus, period, init, waves) : this;
  }

  /**
   * The same sources are the same netlist, however a release packs it. So are other sources, such
   * as a file with a new date in it, that pack the same. Versions 1 and 2 knew of no extensions.
   */
  private boolean hasNetlistOf(RunIdentity run) {
    String[] saved = netlist.split(" ", -1);
    String[] read = run.netlist.split(" ", -1);
    return saved[0].equals(read[0])
        || (saved.length == 1 && read[0].startsWith(saved[0] + "+"))
        || (saved.length > 1 && read.length > 1 && saved[1].equals(read[1]));
  }

  /** Throws unless a checkpoint with this identity can start the other run. */
  public void checkResumableAs(RunIdentity run, String folder) {
    String made = "the checkpoint in " + folder + " was made ";
    if (!hasNetlistOf(run)) {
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
