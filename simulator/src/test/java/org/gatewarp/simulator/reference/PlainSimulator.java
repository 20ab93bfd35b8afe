package org.gatewarp.simulator.reference;

import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Trace;
import org.gatewarp.simulator.version.Intervention;

/** The timing rules word for word: every net at every tick. It shares no code with the kernels. */
public final class PlainSimulator {
  private PlainSimulator() {}

  public static Trace run(RandomCircuits.Case run) {
    return run(run, List.of());
  }

  /** Runs with forces and flips, whatever their versions. */
  public static Trace run(RandomCircuits.Case run, List<Intervention> interventions) {
    Netlist netlist = run.netlist();
    Circuit circuit = netlist.circuit();
    int period = (int) run.period();
    Trace trace = new Trace();
    byte[] last = new byte[circuit.netCount()];
    Arrays.fill(last, Logic.X);
    byte[] beforeLast = last;
    byte[] driven = last.clone();
    for (int time = 0; time < period * run.vectors().size(); time++) {
      byte[] now = driven;
      for (int net = 0; net < now.length; net++) {
        Kind kind = circuit.kind(net);
        if (kind == Kind.ZERO || kind == Kind.ONE) {
          now[net] = kind == Kind.ZERO ? Logic.ZERO : Logic.ONE;
        } else if (kind == Kind.DFF && time == 0) {
          now[net] = run.init();
        } else if (kind == Kind.DFF && time > period && time % period == 1) {
          now[net] = beforeLast[circuit.fanin(net, 0)];
        } else if (kind.isGate() && time > 0) {
          now[net] = gate(circuit, net, last);
        }
      }
      for (int i = 0; i < netlist.inputCount(); i++) {
        now[netlist.input(i)] = (byte) "01x".indexOf(run.vectors().get(time / period).charAt(i));
      }
      now = intervene(driven, interventions, time, period);
      for (int net = 0; net < now.length; net++) {
        if (now[net] != last[net]) {
          trace.changes().add(time + " " + net + " " + now[net]);
        }
      }
      if (time % period == period - 1) {
        StringBuilder line = new StringBuilder(time / period + " ");
        for (int i = 0; i < netlist.outputCount(); i++) {
          line.append("01x".charAt(now[netlist.output(i)]));
        }
        trace.outputs().add(line.toString());
      }
      beforeLast = last;
      last = now;
    }
    return trace;
  }

  private static byte[] intervene(byte[] driven, List<Intervention> all, int time, int period) {
    for (Intervention each : all) {
      boolean due = time == (each.cycle() == 0 ? 0 : each.cycle() * period + 1);
      if (each.action() == Intervention.Action.FLIP && due && driven[each.net()] != Logic.X) {
        driven[each.net()] ^= 1;
      }
    }
    byte[] shown = driven.clone();
    for (Intervention each : all) {
      if (each.action() != Intervention.Action.FLIP && time >= each.cycle() * period) {
        int forced = List.of("FORCE_0", "FORCE_1", "FORCE_X").indexOf(each.action().name());
        shown[each.net()] = forced < 0 ? driven[each.net()] : (byte) forced;
      }
    }
    return shown;
  }

  private static byte gate(Circuit circuit, int gate, byte[] values) {
    StringBuilder read = new StringBuilder();
    for (int pin = 0; pin < circuit.faninCount(gate); pin++) {
      read.append("01x".charAt(values[circuit.fanin(gate, pin)]));
    }
    String pins = read.toString();
    boolean unknown = pins.contains("x");
    int plain =
        switch (circuit.kind(gate)) {
          case AND, NAND, BUF, NOT -> pins.contains("0") ? 0 : unknown ? 2 : 1;
          case OR, NOR -> pins.contains("1") ? 1 : unknown ? 2 : 0;
          case XOR, XNOR -> unknown ? 2 : pins.replace("0", "").length() % 2;
          default -> table(circuit, gate, pins);
        };
    boolean inverts = circuit.kind(gate).name().matches("NAND|NOR|XNOR|NOT");
    return (byte) (inverts && plain < 2 ? 1 - plain : plain);
  }

  private static int table(Circuit circuit, int lut, String pins) {
    if (!pins.contains("x")) {
      return circuit.tableRow(
          lut, Integer.parseInt(new StringBuilder(pins).reverse().toString(), 2));
    }
    int low = table(circuit, lut, pins.replaceFirst("x", "0"));
    return low == table(circuit, lut, pins.replaceFirst("x", "1")) ? low : 2;
  }
}
