package org.gatewarp.simulator.kernel.timed.internal;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.version.Intervention;

/**
 * Says when the event loop gives way to the level loop. It has a first turn, so that a short run
 * never loads the other, and a further one whenever that hands a stretch back or is rolled back.
 * Turns are measured in changes.
 */
public final class Turns {
  /** Changing loops costs about as much as so many changes for each node. */
  private static final int CHANGES_TO_SWITCH = 3;

  /**
   * Loading the level loop's code costs about so many, which a short run of a small design saves.
   */
  private static final int CHANGES_TO_START = 30_000;

  /** Each further turn is twice as long, up to this many changes a node. */
  private static final int LONGEST = 4096;

  private final long nodes;

  /** How long the next turn is, and how much of this one is left. */
  long length;

  long left;

  Turns(int nodes) {
    this.nodes = nodes;
    length = (long) CHANGES_TO_SWITCH * nodes;
    left = Math.min(length, (long) nodes + CHANGES_TO_START);
  }

  void begin() {
    left = length;
    length = Math.min(2 * length, LONGEST * nodes);
  }

  /** Hears that the level loop has made some changes, which shortens the next turn again. */
  void shorten(long changes) {
    length = Math.max(CHANGES_TO_SWITCH * nodes, length - changes);
  }

  /** Says why a run stays with the event loop throughout, if it does. */
  public static Optional<String> whyEventsOnly(
      Circuit circuit, Clocking clocking, List<Intervention> interventions, KernelChoice choice) {
    Cell cell = new Cell(circuit);
    if (clocking.roles().length > 0
        || IntStream.range(0, circuit.netCount())
            .noneMatch(net -> circuit.kind(net).hasTiming() && cell.at(net).arcs() > 0)) {
      return Optional.of("there are no real delays");
    }
    if (clocking.host() == Clocking.Host.INSTANT) {
      return Optional.of("some changes take no time");
    }

    if (!interventions.isEmpty()) {
      return Optional.of("nets are forced");
    }
    return choice == KernelChoice.EVENTS ? Optional.of("events were asked for") : Optional.empty();
  }
}
