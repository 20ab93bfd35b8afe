package org.gatewarp.simulator.version;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Readers;
import org.gatewarp.simulator.logic.Tally;

/**
 * A fragment's gates in all versions. A gate whose inputs are shared is evaluated once, as in a
 * plain run; it is cloned only while an input differs among the versions.
 */
final class VirtualGates {
  private final Circuit circuit;
  private final Readers readers;
  private final Versions[] shown;

  /** The {@link Tally} of the base run. */
  private final int[] tallies;

  private final int[] clonedPins;
  private final BitSet cloned = new BitSet();
  private final boolean[] isTouched;
  private final IntArrayList touched = new IntArrayList();
  private final IntUnaryOperator baseValue;

  VirtualGates(Fragment fragment) {
    circuit = fragment.circuit();
    readers = Readers.of(circuit, Kind::isGate);
    shown = new Versions[fragment.nets()];
    Arrays.fill(shown, Versions.all(Logic.X));
    tallies = IntStream.range(0, shown.length).map(net -> Tally.opening(fragment, net)).toArray();
    clonedPins = new int[shown.length];
    isTouched = new boolean[shown.length];
    baseValue = net -> shown[net].base();
  }

  Versions shown(int net) {
    return shown[net];
  }

  /** Returns the nets that differ among the versions. */
  IntStream clonedNets() {
    return cloned.stream();
  }

  /** Gives a net a value, and touches its readers. */
  void show(int net, Versions value) {
    Versions old = shown[net];
    shown[net] = value;
    int delta = Tally.delta(Change.of(net, old.base(), value.base()));
    int clones = (value.isCloned() ? 1 : 0) - (old.isCloned() ? 1 : 0);
    if (clones != 0) {
      cloned.flip(net);
    }
    for (int i = readers.start()[net]; i < readers.start()[net + 1]; i++) {
      int gate = readers.gates()[i];
      tallies[gate] += delta;
      clonedPins[gate] += clones;
      touch(gate);
    }
  }

  void touch(int gate) {
    if (!isTouched[gate]) {
      isTouched[gate] = true;
      touched.add(gate);
    }
  }

  /** Hands over each gate that has been touched since the last call. */
  void drainTouched(IntConsumer consumer) {
    for (int i = 0; i < touched.size(); i++) {
      isTouched[touched.get(i)] = false;
      consumer.accept(touched.get(i));
    }
    touched.clear();
  }

  Versions evaluate(int gate) {
    int base = Tally.output(tallies[gate]);
    base = base == Tally.IRREGULAR ? circuit.evaluate(gate, baseValue) : base;
    if (clonedPins[gate] == 0) {
      return Versions.all(base);
    }
    int words = 0;
    for (int pin = 0; pin < circuit.faninCount(gate); pin++) {
      words = Math.max(words, shown[circuit.fanin(gate, pin)].words());
    }
    long[] sets = new long[2 * words];
    for (int word = 0; word < words; word++) {
      evaluateClones(gate, word, sets);
    }
    return Versions.of(base, sets);
  }

  private void evaluateClones(int gate, int word, long[] sets) {
    Kind kind = circuit.kind(gate);
    long anyOne = 0;
    long anyZero = 0;
    long anyUnknown = 0;
    long parity = 0;
    for (int pin = 0; pin < circuit.faninCount(gate); pin++) {
      Versions input = shown[circuit.fanin(gate, pin)];
      anyOne |= input.ones(word);
      anyZero |= ~(input.ones(word) | input.unknowns(word));
      anyUnknown |= input.unknowns(word);
      parity ^= input.ones(word);
    }
    long mayBeOne;
    long mayBeZero;
    switch (kind) {
      case OR, NOR -> {
        mayBeOne = anyOne | anyUnknown;
        mayBeZero = ~anyOne;
      }
      case XOR, XNOR -> {
        mayBeOne = parity | anyUnknown;
        mayBeZero = ~parity | anyUnknown;
      }
      case LUT -> {
        mayBeOne = mayGive(1, gate, circuit.faninCount(gate), 0, word);
        mayBeZero = mayGive(0, gate, circuit.faninCount(gate), 0, word);
      }
      default -> {
        mayBeOne = ~anyZero;
        mayBeZero = anyZero | anyUnknown;
      }
    }
    sets[2 * word] = kind.inverts() ? ~mayBeOne : ~mayBeZero;
    sets[2 * word + 1] = mayBeOne & mayBeZero;
  }

  /** Returns the versions whose first so many pins allow a row with this result. */
  private long mayGive(int result, int lut, int pins, int row, int word) {
    if (pins == 0) {
      return circuit.tableRow(lut, row) == result ? -1 : 0;
    }
    Versions pin = shown[circuit.fanin(lut, pins - 1)];
    return (~pin.ones(word) & mayGive(result, lut, pins - 1, row, word))
        | ((pin.ones(word) | pin.unknowns(word))
            & mayGive(result, lut, pins - 1, row | 1 << (pins - 1), word));
  }
}
