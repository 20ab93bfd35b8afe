package org.gatewarp.netlist;

import java.io.Reader;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.gatewarp.netlist.circuit.internal.InputColumns;
import org.gatewarp.netlist.diagnostic.InputException;

/** Random bits: fair, but for the inputs that have a weight. Weights do not disturb the others. */
record RandomStimulus(long cycles, long seed, SortedMap<String, Double> weights)
    implements Stimulus {
  RandomStimulus {
    if (cycles < 1) {
      throw new InputException("the number of random vectors must be at least 1, not " + cycles);
    }
    weights.forEach(
        (name, weight) -> {
          if (!(weight >= 0 && weight <= 1)) {
            throw new InputException(
                "the weight of " + name + " must be from 0 to 1, not " + weight);
          }
        });
  }

  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    return OptionalLong.of(cycles);
  }

  @Override
  public boolean mayHaveUnknowns(Netlist netlist) {
    return !netlist.annotations().cells().columns().floating().isEmpty();
  }

  @Override
  public String fingerprint(Netlist netlist) {
    Fingerprint fingerprint = new Fingerprint().add("random").add(cycles).add(seed);
    weights.forEach((name, weight) -> fingerprint.add(name).add(Double.doubleToLongBits(weight)));
    return fingerprint.hex();
  }

  @Override
  public Reader open(Netlist netlist) {
    int width = netlist.inputCount();
    double[] chances = new double[width];
    Arrays.fill(chances, -1);
    weights.forEach(
        (name, weight) ->
            Arrays.stream(netlist.inputColumns(name)).forEach(column -> chances[column] = weight));
    InputColumns columns = netlist.annotations().cells().columns();
    // A seed must give each input the bits that it always has, whichever ports are columns now.
    byte[] former = columns.hasChanged() ? new byte[columns.former().size()] : null;
    int[] weighted = IntStream.range(0, width).filter(column -> chances[column] >= 0).toArray();
    int[] salts = new int[width];
    Arrays.stream(weighted)
        .forEach(
            column ->
                salts[column] =
                    former == null
                        ? column
                        : Math.max(0, columns.former().indexOf(columns.names().get(column))));
    return new Reader() {
      private long state = SplitMix.mix(seed);
      private long cycle;

      @Override
      public boolean next(byte[] into, int offset) {
        if (cycle == cycles) {
          return false;
        }
        cycle++;
        if (former == null) {
          fill(into, offset, width);
        } else {
          fill(former, 0, former.length);
          columns.fromFormer(former, into, offset);
        }
        for (int column : weighted) {
          double draw = (SplitMix.mix(SplitMix.mix(state) + salts[column]) >>> 11) * 0x1p-53;
          into[offset + column] = draw < chances[column] ? Logic.ONE : Logic.ZERO;
        }
        return true;
      }

      private void fill(byte[] into, int offset, int count) {
        for (int first = 0; first < count; first += Long.SIZE) {
          state += SplitMix.GAMMA;
          long bits = SplitMix.mix(state);
          for (int i = first; i < Math.min(count, first + Long.SIZE); i++) {
            into[offset + i] = (byte) (bits >>> i & 1);
          }
        }
      }
    };
  }
}
