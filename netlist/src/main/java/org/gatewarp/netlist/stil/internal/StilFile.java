package org.gatewarp.netlist.stil.internal;

import java.nio.file.Path;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.vectors.internal.Moving;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.jspecify.annotations.Nullable;

/**
 * A STIL file as a stimulus, for netlists that were read with timed inputs. It is read once, and
 * held in memory.
 */
public final class StilFile implements TimedStimulus {
  private final Path file;
  private final Consumer<Diagnostic> warnings;
  private final IdentityHashMap<Netlist, Waves> expanded = new IdentityHashMap<>();
  private @Nullable Stil stil;

  public StilFile(Path file, Consumer<Diagnostic> warnings) {
    this.file = file;
    this.warnings = warnings;
  }

  private synchronized Stil stil() {
    stil = stil == null ? Diagnostics.reading(List.of(file), () -> StilReader.read(file)) : stil;
    return stil;
  }

  /**
   * Returns what it does to a netlist.
   *
   * @throws org.gatewarp.netlist.diagnostic.InputException if it is bad, or is for other ports
   */
  public synchronized Waves waves(Netlist netlist) {
    return expanded.computeIfAbsent(
        netlist,
        unused -> {
          Waves waves = new Waves(stil(), netlist, warnings);
          new Expansion(stil(), waves, warnings).run();
          if (waves.program().cycles() == 0) {
            throw Stil.error(stil().main.get(0).where(), "the patterns have no vector");
          }
          return waves;
        });
  }

  /** Returns the period of the first waveform table. */
  @Override
  public long frame(Netlist netlist) {
    return stil().tables.values().iterator().next().period();
  }

  @Override
  public Moving open(Netlist netlist) {
    return waves(netlist).program().frames();
  }

  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    TestProgram program = waves(netlist).program();
    return OptionalLong.of(program.time(program.moments() - 1) / frame(netlist) + 1);
  }
}
