package org.gatewarp.netlist;

import java.util.OptionalLong;
import org.gatewarp.netlist.diagnostic.InputException;

/** Fair random bits from SplitMix64, spelled out here so that no library upgrade changes them. */
record RandomStimulus(long cycles, long seed) implements Stimulus {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  RandomStimulus {
    if (cycles < 1) {
      throw new InputException("the number of random vectors must be at least 1, not " + cycles);
    }
  }

  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    return OptionalLong.of(cycles);
  }

  @Override
  public String fingerprint(Netlist netlist) {
    return new Fingerprint().add("random").add(cycles).add(seed).hex();
  }

  @Override
  public Reader open(Netlist netlist) {
    int width = netlist.inputCount();
    return new Reader() {
      private long state = mix(seed);
      private long cycle;

      @Override
      public boolean next(byte[] into, int offset) {
        if (cycle == cycles) {
          return false;
        }
        cycle++;
        for (int first = 0; first < width; first += Long.SIZE) {
          state += GOLDEN_GAMMA;
          long bits = mix(state);
          for (int i = first; i < Math.min(width, first + Long.SIZE); i++) {
            into[offset + i] = (byte) (bits >>> i & 1);
          }
        }
        return true;
      }
    };
  }

  private static long mix(long state) {
    long bits = (state ^ state >>> 30) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ bits >>> 27) * 0x94d049bb133111ebL;
    return bits ^ bits >>> 31;
  }
}
