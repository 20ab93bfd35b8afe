package org.gatewarp.netlist;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.gatewarp.netlist.circuit.internal.InputColumns;
import org.gatewarp.netlist.diagnostic.InputException;

/** A sequence of input vectors, one a cycle, that can be read any number of times. */
public interface Stimulus {
  /** Starts reading from the first vector. */
  Reader open(Netlist netlist);

  /** Returns about how many vectors there are, if that can be told without reading them. */
  default OptionalLong expectedLength(Netlist netlist) {
    return OptionalLong.empty();
  }

  /** Returns a digest that tells these vectors from any others, however their file is laid out. */
  default String fingerprint(Netlist netlist) {
    try (Reader reader = open(netlist)) {
      return StimulusFiles.digest(reader, netlist.inputCount());
    }
  }

  /** Whether any vector may have an x. This may read them all. */
  default boolean mayHaveUnknowns(Netlist netlist) {
    if (!repeatable() || movesWithinCycles(netlist)) {
      return true;
    }
    byte[] row = new byte[netlist.inputCount()];
    int seen = 0;
    try (Reader reader = open(netlist)) {
      while ((seen & Logic.X) == 0 && reader.next(row, 0)) {
        for (byte value : row) {
          seen |= value;
        }
      }
    }
    return (seen & Logic.X) != 0;
  }

  /**
   * Whether inputs also change between vectors, as only a timed engine can follow. This may read
   * them all.
   */
  default boolean movesWithinCycles(Netlist netlist) {
    return false;
  }

  /** Whether {@link #open} works more than once, as it does for all but a pipe. */
  default boolean repeatable() {
    return true;
  }

  /** Returns these vectors with an input at a level for the first cycles, and then at the other. */
  default Stimulus withReset(String input, byte level, long cycles) {
    return new ResetStimulus(this, input, level, cycles);
  }

  /** One pass over the vectors. */
  interface Reader extends AutoCloseable {
    /**
     * Stores the next vector, one {@link Logic} value an input, from {@code offset} on.
     *
     * @return false if there are no more
     * @throws InputException if the vector is malformed
     */
    boolean next(byte[] into, int offset);

    @Override
    default void close() {}
  }

  /** Returns the vectors in a file, which is streamed. */
  static Stimulus file(Path file) {
    return StimulusFiles.vectors(file);
  }

  /**
   * Returns a vector for each clock cycle of a value change dump. What asynchronous inputs do
   * between edges is kept.
   *
   * @param scope the design's, as in {@code tb.dut}, or "" to have it found
   */
  static Stimulus dump(Path file, String scope) {
    return StimulusFiles.sampled(file, scope);
  }

  /**
   * Returns every change of a dump's inputs at its own time, for a netlist that was read with
   * {@link NetlistReader#timedInputs}. The outputs are sampled just before each rising edge of the
   * clock.
   */
  static Stimulus replay(Path file, String scope) {
    return StimulusFiles.replayed(file, scope);
  }

  /** Returns random vectors. A seed gives the same ones on every machine and in every release. */
  static Stimulus random(long cycles, long seed) {
    return random(cycles, seed, Map.of());
  }

  /** As {@link #random(long, long)}, with the chance of a 1 on some inputs or buses of them. */
  static Stimulus random(long cycles, long seed, Map<String, Double> weights) {
    return new RandomStimulus(cycles, seed, new TreeMap<>(weights));
  }

  /** Returns vectors given as strings of {@code 0}, {@code 1} and {@code x}. */
  static Stimulus of(List<String> vectors) {
    List<String> copy = List.copyOf(vectors);
    return netlist -> {
      Iterator<String> rest = copy.iterator();
      return (into, offset) -> {
        if (!rest.hasNext()) {
          return false;
        }
        String vector = rest.next();
        InputColumns columns = netlist.annotations().cells().columns();
        boolean former = vector.length() != netlist.inputCount() && columns.hasChanged();
        if (vector.length() != (former ? columns.former().size() : netlist.inputCount())
            || vector.chars().anyMatch(symbol -> Logic.parse(symbol) < 0)) {
          throw new InputException(
              "'" + vector + "' is not a vector of " + netlist.inputCount() + " values");
        }
        byte[] row = new byte[vector.length()];
        for (int i = 0; i < row.length; i++) {
          row[i] =
              (byte) (former ? Logic.parse(vector.charAt(i)) : columns.parse(i, vector.charAt(i)));
        }
        if (former) {
          columns.fromFormer(row, into, offset);
        } else {
          System.arraycopy(row, 0, into, offset, row.length);
        }
        return true;
      };
    };
  }
}
