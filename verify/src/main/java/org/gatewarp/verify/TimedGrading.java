package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.version.Intervention;

/**
 * Grades a fault or an upset by a timed run of its own. Exact for any circuit, and much slower than
 * a lane of a pass.
 */
final class TimedGrading {
  private final Netlist netlist;
  private final List<byte[]> vectors;
  private final long period;
  private final byte init;
  private final List<byte[]> good = new ArrayList<>();
  private final int[] storage;
  private final String goodState;

  TimedGrading(Netlist netlist, List<byte[]> vectors, long period, byte init) {
    this.netlist = netlist;
    this.vectors = vectors;
    this.period = period;
    this.init = init;
    storage =
        IntStream.range(0, netlist.circuit().netCount())
            .filter(net -> Intervention.canFlip(netlist, net))
            .toArray();
    Stepper run = new Stepper(netlist, period, init);
    for (byte[] vector : vectors) {
      run.step(vector);
      byte[] row = new byte[netlist.outputCount()];
      IntStream.range(0, row.length)
          .forEach(column -> row[column] = run.value(netlist.output(column)));
      good.add(row);
    }
    goodState = run.bits(storage);
  }

  Campaign.Detection grade(Fault fault) {
    Netlist faulty = with(fault);
    return runUpTo(vectors.size(), new Stepper(faulty, period, init), faulty);
  }

  Campaign.Aftermath classify(Campaign.Upset upset) {
    Stepper run = new Stepper(netlist, period, init);
    runUpTo(Math.min(upset.cycle(), vectors.size()), run, netlist);
    run.intervene(Intervention.Action.FLIP, upset.flipFlop());
    Campaign.Detection found = runUpTo(vectors.size(), run, netlist);
    return Campaign.Aftermath.of(found, !run.bits(storage).equals(goodState));
  }

  /** Runs until a cycle is the next, or an output is wrong. */
  private Campaign.Detection runUpTo(long end, Stepper run, Netlist subject) {
    for (int cycle = (int) run.cycles(); cycle < end; cycle++) {
      RunFailedException.throwIfInterrupted();
      run.step(vectors.get(cycle));
      for (int column = 0; column < subject.outputCount(); column++) {
        if (run.value(subject.output(column)) + good.get(cycle)[column] == 1) {
          return new Campaign.Detection(cycle, column);
        }
      }
    }
    return Campaign.Detection.NEVER;
  }

  /** Returns the netlist with the faulty pins and outputs tied to a constant. */
  private Netlist with(Fault fault) {
    Circuit circuit = netlist.circuit();
    CellFacts cells = netlist.annotations().cells();
    int stuck = circuit.netCount();
    Circuit.Builder edited = new Circuit.Builder();
    for (int net = 0; net < stuck; net++) {
      int[] pins = new int[circuit.faninCount(net)];
      for (int pin = 0; pin < pins.length; pin++) {
        boolean here =
            fault.reader() == Fault.STEM
                ? circuit.fanin(net, pin) == fault.net()
                : fault.pin() == pin && fault.isOnPinOf(netlist, net);
        pins[pin] = here ? stuck : circuit.fanin(net, pin);
      }
      edited.add(circuit.kind(net), pins, circuit.table(net));
    }
    edited.add(fault.one() ? Kind.ONE : Kind.ZERO, new int[0]);
    return netlist.edited(
        edited.build(),
        output ->
            fault.reader() < 0 && cells.driver(circuit, output) == fault.net() ? stuck : output);
  }
}
