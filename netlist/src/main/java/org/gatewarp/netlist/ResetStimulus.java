package org.gatewarp.netlist;

import java.io.Reader;
import java.util.OptionalLong;
import org.gatewarp.netlist.diagnostic.InputException;

/** Other vectors, with one input or bus at a level for the first cycles and then at the other. */
record ResetStimulus(Stimulus others, String input, byte level, long cycles) implements Stimulus {
  ResetStimulus {
    if (cycles < 1 || (level != Logic.ZERO && level != Logic.ONE)) {
      throw new InputException("a reset must hold " + input + " at 0 or 1 for at least one cycle");
    }
  }

  @Override
  public Reader open(Netlist netlist) {
    int[] columns = netlist.inputColumns(input);
    Reader reader = others.open(netlist);
    return new Reader() {
      private long cycle;

      @Override
      public boolean next(byte[] into, int offset) {
        boolean more = reader.next(into, offset);
        for (int i = 0; more && i < columns.length; i++) {
          into[offset + columns[i]] = (byte) (cycle < cycles ? level : level ^ 1);
        }
        cycle++;
        return more;
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }

  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    return others.expectedLength(netlist);
  }

  @Override
  public String fingerprint(Netlist netlist) {
    return new Fingerprint()
        .add(others.fingerprint(netlist))
        .add(input)
        .add(level)
        .add(cycles)
        .hex();
  }

  @Override
  public boolean mayHaveUnknowns(Netlist netlist) {
    return others.mayHaveUnknowns(netlist);
  }

  @Override
  public boolean repeatable() {
    return others.repeatable();
  }
}
