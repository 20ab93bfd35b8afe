package org.gatewarp.bridge.host.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.gatewarp.bridge.server.internal.Staffing;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.run.internal.Recording;
import org.jspecify.annotations.Nullable;

/**
 * What the options of {@code with} or {@code bridge} ask for. The command line implements this, so
 * the bridge knows no option's name and no result's format.
 */
public interface HostOptions {
  /**
   * Reads a command line again inside vvp, which finds it as a {@link java.util.ServiceLoader}
   * service.
   */
  interface Parser {
    /** Takes the arguments of {@code gatewarp}, and the folder that their paths start from. */
    HostOptions parse(Path folder, List<String> command);

    /** Tells the user of a failure, and returns the exit status for it. */
    int fail(Throwable failure);
  }

  /** The open result files of one instance of a netlist. They appear only if it finishes. */
  interface Results extends AutoCloseable {
    Recording recording();

    /** Returns the workers that the instance may have, or null for none. */
    @Nullable Staffing staffing();

    /** Writes the files, and returns the number of violations. */
    long finish(Statistics statistics);

    /**
     * Adds the testbench's dump to any waveforms that it has written. The instance has a path
     * there.
     */
    void addTestbench(Path dump, List<String> instance);

    @Override
    void close();
  }

  List<SdfFile> sdf();

  List<InputDelay> inputDelays();

  /** Returns the folder for each instance's {@link RecordedRun}, if those are wanted. */
  default Optional<Path> recordings() {
    return Optional.empty();
  }

  /**
   * Whether the simulation runs without any SDF, though it is compiled so that it could take it.
   */
  default boolean ignoresSdf() {
    return false;
  }

  /** Returns the modules to take however small. If there are any, no others are taken. */
  List<String> take();

  /** Returns the modules to leave whole in Icarus. */
  List<String> leave();

  /** Returns the patterns of the nets that must stay visible in Icarus. */
  List<String> show();

  Optional<Path> cache();

  /** Returns the result files that are asked for. */
  List<Path> results();

  default boolean writesResults() {
    return !results().isEmpty();
  }

  /**
   * Whether a run without Gatewarp would lack SDF, checks, or a result other than statistics of the
   * run.
   */
  boolean needsNetlist();

  boolean writesWaves();

  /** Whether the user wants to be told what is timed, and why. */
  boolean explains();

  /**
   * Fails if a result would replace one of some sources, or an option needs SDF and there is none.
   */
  void checkFor(List<Path> sources, boolean hasSdf);

  /** Gives a reader some SDF files, and what the options say of them. */
  void annotate(NetlistReader reader, List<SdfFile> files);

  /** Reads the command's own netlist, for a launch that is no core. */
  Netlist readWhole();

  /** Returns what storage holds at time 0, unless {@link #initialize} has given it a value. */
  byte init();

  /** Gives storage the first values of the instance at a path. */
  Netlist initialize(Netlist netlist, String path);

  /**
   * Opens an instance's results.
   *
   * @param tag goes into each file's name
   * @param turn that of the simulation, if it is one of those that {@code with} runs
   * @param more further listeners of the run
   */
  Results open(
      Netlist netlist,
      String tag,
      Invocation.@Nullable Turn turn,
      boolean hasSdf,
      List<ChangeListener> more);

  /** Returns the library of a JVM like this one, and then the options that start it inside vvp. */
  List<String> java();

  /** Prints a line on standard error. */
  void say(String line);

  default void warn(String cause) {
    say("gatewarp: warning: " + cause);
  }
}
