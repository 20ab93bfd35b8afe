package org.gatewarp.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Simulation;

/**
 * Grades a fault by a timed run of a netlist that has it built in. Exact for any circuit, and slow.
 */
final class TimedGrading {
  private final Netlist netlist;
  private final Stimulus stimulus;
  private final long period;
  private final byte init;
  private final List<byte[]> good = new ArrayList<>();

  TimedGrading(Netlist netlist, List<byte[]> vectors, long period, byte init) {
    this.netlist = netlist;
    this.period = period;
    this.init = init;
    stimulus = Stimulus.of(vectors.stream().map(Logic::text).toList());
    simulation(netlist).onOutputs((cycle, values) -> good.add(values.clone())).run();
  }

  private Simulation simulation(Netlist subject) {
    return Simulation.of(subject, stimulus).period(period).init(init).engine(Engine.sequential());
  }

  Campaign.Detection grade(Fault fault) {
    List<Campaign.Detection> found = new ArrayList<>();
    Simulation simulation = simulation(with(fault));
    simulation
        .onOutputs(
            (cycle, values) -> {
              for (int column = 0; column < values.length && found.isEmpty(); column++) {
                if (values[column] + good.get((int) cycle)[column] == 1) {
                  found.add(new Campaign.Detection(cycle, column));
                  simulation.stop();
                }
              }
            })
        .run();
    return found.isEmpty() ? Campaign.Detection.NEVER : found.get(0);
  }

  /** Returns the netlist with the faulty pins and outputs tied to a constant. */
  private Netlist with(Fault fault) {
    Circuit circuit = netlist.circuit();
    NetlistBuilder builder = new NetlistBuilder(netlist.name());
    IntStream.rangeClosed(0, circuit.netCount()).forEach(net -> builder.net("n" + net));
    int stuck = builder.drive(circuit.netCount(), fault.one() ? Kind.ONE : Kind.ZERO);
    IntStream.range(0, netlist.inputCount())
        .forEach(column -> builder.drive(netlist.input(column), Kind.INPUT));
    for (int net = 0; net < circuit.netCount(); net++) {
      int[] pins = new int[circuit.faninCount(net)];
      for (int pin = 0; pin < pins.length; pin++) {
        boolean here =
            fault.reader() == Fault.STEM || (fault.reader() == net && fault.pin() == pin);
        pins[pin] =
            here && circuit.fanin(net, pin) == fault.net() ? stuck : circuit.fanin(net, pin);
      }
      if (circuit.kind(net) != Kind.INPUT) {
        builder.define(net, circuit.kind(net), circuit.table(net), pins);
      }
    }
    for (int column = 0; column < netlist.outputCount(); column++) {
      builder.output(
          fault.reader() < 0 && netlist.output(column) == fault.net()
              ? stuck
              : netlist.output(column));
    }
    return builder.build();
  }
}
