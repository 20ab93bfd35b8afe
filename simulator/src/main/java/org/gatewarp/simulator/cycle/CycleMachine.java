package org.gatewarp.simulator.cycle;

import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.cycle.internal.TieredCompiler;
import org.gatewarp.simulator.cycle.internal.Workspace;
import org.gatewarp.simulator.epoch.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The state of 64 independent runs, a bit of each word to a run. A value is two words: the lanes
 * that are 1 and the lanes that are x. The logic for x runs only while some input or flip-flop is
 * x.
 */
@API(status = API.Status.INTERNAL)
public final class CycleMachine {
  private final CycleLogic logic;
  private final int inputs;
  private final int sources;
  private final int sinks;
  private final long[] unknownSources;
  private final long[] unknownSinks;
  private final Workspace plain;

  /** It shares its words with {@link #plain}, and is that if there are no resets. */
  private final Workspace idle;

  private Workspace latest;

  /** The 1s of the sources, and from {@code firstSink} on those of the sinks. */
  private final long[] ones;

  private final int firstSink;
  private @Nullable Workspace railed;
  private boolean inputsUnknown;
  private boolean stateUnknown;
  private boolean sinksUnknown;

  private Workspace workspace(TieredCompiler tiers, long[] words) {
    for (int i = 0; i < logic.faults.size(); i++) {
      words[tiers.program.sources() - logic.faults.size() + i] = logic.faults.get(i).lanes();
    }
    return new Workspace(tiers, words);
  }

  /** Starts with the flip-flops at a {@link Logic} value, unless the netlist states theirs. */
  public CycleMachine(CycleLogic logic, byte init) {
    this.logic = logic;
    inputs = logic.ports.netlist().inputCount();
    sources = logic.ports.sources().length;
    sinks = logic.ports.sinkCount();
    unknownSources = new long[sources];
    unknownSinks = new long[sinks];
    TieredCompiler whole = logic.tiers(CycleLogic.Variant.PLAIN);
    // A pass with faults is too brief to repay a second program.
    boolean idles = logic.ports.idle().length > 0 && logic.faults.isEmpty();
    TieredCompiler brief = idles ? logic.tiers(CycleLogic.Variant.IDLE) : whole;
    ones = new long[Math.max(whole.interpreter.words(), brief.interpreter.words())];
    plain = workspace(whole, ones);
    idle = idles ? workspace(brief, ones) : plain;
    latest = plain;
    firstSink = sources + logic.faults.size();
    for (int i = 0; i < sources - inputs; i++) {
      setState(
          i, logic.ports.netlist().circuit().firstValue(logic.ports.sources()[inputs + i], init));
    }
  }

  /** Sets a flip-flop in all lanes. */
  public void setState(int flipFlop, byte value) {
    ones[inputs + flipFlop] = -(value & 1);
    unknownSources[inputs + flipFlop] = -(value >> 1);
    stateUnknown |= value == Logic.X;
  }

  /** Inverts a flip-flop in some lanes. An x stays x. */
  public void flip(int flipFlop, long lanes) {
    ones[inputs + flipFlop] ^= lanes & ~unknownSources[inputs + flipFlop];
  }

  /** Gives all lanes the same vector. */
  public void setInputs(byte[] vectors, int offset) {
    int seen = 0;
    for (int i = 0; i < inputs; i++) {
      ones[i] = -(vectors[offset + i] & 1);
      unknownSources[i] = -(vectors[offset + i] >> 1);
      seen |= vectors[offset + i];
    }
    inputsUnknown = (seen & Logic.X) != 0;
  }

  /** Gives each lane its own vector, as a word an input. */
  public void setInputs(long[] lanesAtOne, long[] lanesAtX) {
    System.arraycopy(lanesAtOne, 0, ones, 0, inputs);
    System.arraycopy(lanesAtX, 0, unknownSources, 0, inputs);
    inputsUnknown = !isZero(lanesAtX, inputs);
  }

  /** Works out the outputs and the next state. */
  public void settle() {
    if (inputsUnknown || stateUnknown || logic.hasUndriven) {
      settleWithUnknowns();
      return;
    }
    Workspace chosen = idle != plain && isIdle() ? idle : plain;
    if (chosen != latest) {
      chosen.invalidate();
      latest = chosen;
    }
    chosen.run();
    if (sinksUnknown) {
      Arrays.fill(unknownSinks, 0);
      sinksUnknown = false;
    }
  }

  private boolean isIdle() {
    long differing = 0;
    for (int source : logic.ports.idle()) {
      differing |= ones[source >> 1] ^ -(source & 1);
    }
    return differing == 0;
  }

  private void settleWithUnknowns() {
    if (railed == null) {
      TieredCompiler tiers = logic.tiers(CycleLogic.Variant.RAILS);
      railed = workspace(tiers, new long[tiers.interpreter.words()]);
    }
    long[] words = railed.words;
    for (int i = 0; i < sources; i++) {
      words[i] = ones[i];
      words[sources + i] = ~(ones[i] | unknownSources[i]);
    }
    railed.run();
    int first = sources + firstSink;
    for (int i = 0; i < sinks; i++) {
      ones[firstSink + i] = words[first + i];
      unknownSinks[i] = ~(words[first + i] | words[first + sinks + i]);
    }
    latest.invalidate();
    sinksUnknown = true;
  }

  /** Takes the clock edge. */
  public void clock() {
    int flipFlops = sources - inputs;
    System.arraycopy(ones, firstSink, ones, inputs, flipFlops);
    if (sinksUnknown || stateUnknown) {
      System.arraycopy(unknownSinks, 0, unknownSources, inputs, flipFlops);
      stateUnknown = !isZero(unknownSinks, flipFlops);
    }
  }

  /** Returns the lanes in which an output is 1. */
  public long output(int column) {
    return ones[firstSink + sources - inputs + column];
  }

  /** Returns the lanes in which an output is x. */
  public long outputUnknown(int column) {
    return unknownSinks[sources - inputs + column];
  }

  /** Whether any output may be x. */
  public boolean mayHaveUnknowns() {
    return sinksUnknown;
  }

  /** Stores the outputs of lane 0. */
  public void readOutputs(byte[] into, int offset) {
    int outputs = sinks - sources + inputs;
    int first = firstSink + sources - inputs;
    for (int i = 0; i < outputs; i++) {
      into[offset + i] = (byte) (ones[first + i] & 1);
    }
    for (int i = 0; sinksUnknown && i < outputs; i++) {
      into[offset + i] |= (byte) ((outputUnknown(i) & 1) << 1);
    }
  }

  /** Returns the lanes whose flip-flops are not all as in lane 0. */
  public long stateDifferences() {
    long lanes = 0;
    for (int i = inputs; i < sources; i++) {
      lanes |= (ones[i] ^ -(ones[i] & 1)) | (unknownSources[i] ^ -(unknownSources[i] & 1));
    }
    return lanes;
  }

  /** Returns every net's settled value in lane 0, before the clock edge. It is slow. */
  public byte[] allValues() {
    Netlist netlist = logic.ports.netlist();
    Circuit circuit = netlist.circuit();
    byte[] values = Snapshot.unknown(circuit.netCount()).values();
    for (int i = 0; i < sources; i++) {
      values[logic.ports.sources()[i]] = (byte) ((ones[i] & 1) | (unknownSources[i] & 1) << 1);
    }
    for (int position = 0; position < values.length; position++) {
      int net = netlist.topology().netAt(position);
      Kind kind = circuit.kind(net);
      if (kind.isGate()) {
        values[net] = circuit.evaluate(net, source -> values[source]);
      } else if (kind == Kind.ZERO || kind == Kind.ONE) {
        values[net] = kind == Kind.ZERO ? Logic.ZERO : Logic.ONE;
      }
    }
    return values;
  }

  private static boolean isZero(long[] words, int count) {
    long any = 0;
    for (int i = 0; i < count; i++) {
      any |= words[i];
    }
    return any == 0;
  }
}
