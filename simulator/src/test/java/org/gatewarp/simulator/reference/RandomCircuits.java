package org.gatewarp.simulator.reference;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.Simulation;

/** Small circuits with everything awkward in them: loops, constants, LUTs, wide gates, x. */
public final class RandomCircuits {
  private static final Kind[] KINDS = {
    Kind.AND, Kind.NAND, Kind.OR, Kind.NOR, Kind.XOR, Kind.XNOR, Kind.NOT, Kind.BUF, Kind.LUT
  };

  private RandomCircuits() {}

  /** A run to compare engines on. */
  public record Case(Netlist netlist, List<String> vectors, long period, byte init) {
    public Simulation simulation() {
      return Simulation.of(netlist, Stimulus.of(vectors)).period(period).init(init);
    }
  }

  /** Returns a case that may have loops and may be too fast to settle. */
  public static Case any(Random random) {
    Netlist netlist = netlist(random, random.nextInt(4) == 0);
    long period =
        random.nextInt(3) == 0
            ? 2 + random.nextInt(8)
            : netlist.topology().settleTime() + 2 + random.nextInt(20);
    return withVectors(random, netlist, period);
  }

  /** Returns a case whose logic settles in every cycle. */
  public static Case settling(Random random) {
    Netlist netlist = netlist(random, false);
    return withVectors(random, netlist, Math.max(2, netlist.topology().settleTime() + 1));
  }

  private static Case withVectors(Random random, Netlist netlist, long period) {
    int unknownsPerHundred = random.nextInt(3) == 0 ? 5 : 0;
    List<String> vectors = new ArrayList<>();
    for (int cycle = 2 + random.nextInt(period > 60 ? 3 : 24); cycle > 0; cycle--) {
      StringBuilder vector = new StringBuilder();
      for (int i = 0; i < netlist.inputCount(); i++) {
        vector.append(random.nextInt(100) < unknownsPerHundred ? "x" : random.nextInt(2));
      }
      vectors.add(vector.toString());
    }
    return new Case(netlist, vectors, period, (byte) random.nextInt(3));
  }

  private static Netlist netlist(Random random, boolean loops) {
    boolean deep = random.nextInt(10) == 0;
    int inputs = 1 + random.nextInt(5);
    int sources = inputs + random.nextInt(8);
    int nets =
        sources + (deep ? 150 + random.nextInt(100) : random.nextInt(1 << random.nextInt(7)));
    NetlistBuilder builder = new NetlistBuilder("random");
    for (int net = 0; net < nets; net++) {
      builder.net("n" + net);
    }
    for (int net = 0; net < sources; net++) {
      int draw = random.nextInt(30);
      if (net < inputs) {
        builder.drive(net, Kind.INPUT);
      } else if (draw > 2) {
        builder.drive(net, Kind.DFF, random.nextInt(nets));
      } else if (draw > 0) {
        builder.drive(net, draw == 1 ? Kind.ZERO : Kind.ONE);
      }
    }
    for (int net = sources; net < nets; net++) {
      Kind kind =
          KINDS[
              deep && random.nextInt(40) > 0
                  ? 4 + random.nextInt(4)
                  : random.nextInt(KINDS.length)];
      int widest = random.nextInt(30) == 0 ? (kind == Kind.LUT ? 8 : 20) : 4;
      int[] pins = new int[kind == Kind.NOT || kind == Kind.BUF ? 1 : 1 + random.nextInt(widest)];
      for (int pin = 0; pin < pins.length; pin++) {
        pins[pin] = random.nextInt(loops && random.nextInt(6) == 0 ? nets : net);
      }
      pins[0] = deep ? net - 1 : pins[0];
      if (kind == Kind.LUT) {
        builder.driveByTable(net, random.longs(4).toArray(), pins);
      } else {
        builder.drive(net, kind, pins);
      }
    }
    for (int outputs = 1 + random.nextInt(6); outputs > 0; outputs--) {
      builder.output(random.nextInt(nets));
    }
    return builder.build();
  }
}
