package org.gatewarp.simulator.corner.internal;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.vectors.internal.DumpReplay;

/**
 * One simulation at one corner: a design with delays and without, and the inputs of each.
 *
 * @param frame the period of both runs
 * @param init what storage holds at time 0
 * @param testEnds when each test but the last is over
 */
public record Replay(
    Netlist plain,
    DumpReplay plainInputs,
    Netlist timed,
    DumpReplay timedInputs,
    long frame,
    byte init,
    long[] testEnds) {

  Pairing pair(long id) {
    Map<String, Integer> plainStorage = storageOf(plain);
    Map<String, Integer> timedStorage = storageOf(timed);
    if (!plainStorage.keySet().equals(timedStorage.keySet())
        || !plain.inputNames().equals(timed.inputNames())
        || !plain.outputNames().equals(timed.outputNames())) {
      throw new InputException(
          Diagnostic.printable(timed.name())
              + " has other ports or storage with SDF than without, so the two cannot be compared");
    }
    BitSet clocks = InputTiming.clocks(timed);
    int named = timed.inputNames().indexOf(timed.annotations().clockPort());
    return new Pairing(
        id,
        plain.outline(),
        timed.outline(),
        items(plain, plainStorage),
        items(timed, timedStorage),
        plainStorage.size(),
        clocks.toLongArray(),
        named >= 0 && clocks.get(named) ? named : clocks.nextSetBit(0),
        frame,
        init,
        testEnds);
  }

  private static int[] items(Netlist netlist, Map<String, Integer> storage) {
    return IntStream.concat(
            storage.values().stream().mapToInt(net -> net),
            IntStream.range(0, netlist.outputCount()).map(netlist::output))
        .toArray();
  }

  /**
   * Returns the nets of storage by their pins, since wires with delays change the nets' numbers.
   */
  private static Map<String, Integer> storageOf(Netlist netlist) {
    Map<Integer, String> pins = new HashMap<>();
    for (PlacedCell cell : netlist.annotations().cells().placed()) {
      for (int pin = 0; pin < cell.nets().length; pin++) {
        if (cell.outputs().contains(cell.pins().get(pin))) {
          pins.put(cell.nets()[pin], cell.path() + "/" + cell.pins().get(pin));
        }
      }
    }
    Map<String, Integer> storage = new TreeMap<>();
    IntStream.range(0, netlist.circuit().netCount())
        .filter(net -> netlist.circuit().kind(net) == Kind.STORE)
        .forEach(net -> storage.put(pins.getOrDefault(net, netlist.netName(net)), net));
    return storage;
  }
}
