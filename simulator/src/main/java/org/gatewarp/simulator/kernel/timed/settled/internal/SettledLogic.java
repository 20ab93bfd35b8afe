package org.gatewarp.simulator.kernel.timed.settled.internal;

import static org.gatewarp.simulator.kernel.timed.settled.internal.SettledNodes.SHIFT_BITS;
import static org.gatewarp.simulator.kernel.timed.settled.internal.SettledNodes.UNUSED;

import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.timed.design.internal.NodeGraph;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.jspecify.annotations.Nullable;

/**
 * The settled values of the nets that a {@link Proof} leaves untimed. It has two ways to find them,
 * and takes the cheaper.
 *
 * <p>The first follows the changes, level by level, through the tables that the timed loops use. So
 * it is exact for x, and idle logic costs nothing. The second is a pass of {@link CompiledLogic},
 * which another thread makes once a busy design has run for a while. It keeps only the values in
 * the words of the sources and of the gates that are shown.
 */
public final class SettledLogic {
  /** Following a change costs about as much as so many compiled steps. */
  private static final int STEPS_PER_CHANGE = 80;

  /**
   * It weighs the two ways by the changes of so many edges, and again after so many compiled ones.
   */
  private static final int EDGES_TO_WEIGH = 64;

  private static final int EDGES_TO_TRUST = 16_384;

  /**
   * A program has about so many steps a node, and is made once it could have saved so many changes.
   */
  private static final int STEPS_PER_NODE = 2;

  private static final long CHANGES_TO_COMPILE = 500_000;

  private final SettledNodes nodes;
  private final int[] nets;
  private final int[] literals;
  private final byte[] table;
  private final int[] linkStarts;
  private final int[] links;
  private final int[] words;

  /** A bit for each node with a pin that has changed. */
  private final long[] dirty;

  private boolean isSettled;

  /**
   * The nodes of the level at hand that change, or the flip-flops, as {@code node << 2 |
   * difference}.
   */
  private final int[] changing;

  private final int[] outputLiterals;
  private final byte[] samples;
  private final int[] shown;
  private final Executor compiler;
  private @Nullable CompletableFuture<CompiledLogic> compiling;

  /** The program, while it is in use. */
  private @Nullable CompiledLogic compiled;

  private int edgesLeft;
  private long weighedFrom;
  private long changesToSave;
  private long changesToCompile = CHANGES_TO_COMPILE;

  /** The nodes that may be x whatever the sources are. */
  private final BitSet makersOfX = new BitSet();

  /** The sources that have been given an x since the last weighing. */
  private final BitSet givenX = new BitSet();

  /** About what its work has cost, in changes of nodes. */
  public long changes;

  /** {@code outputs} are the nets to {@link #sample}. */
  public SettledLogic(Proof proof, int[] outputs) {
    this(
        proof,
        outputs,
        task -> {
          Thread thread = new Thread(task, "gatewarp-compiler");
          thread.setDaemon(true);
          thread.start();
        });
  }

  SettledLogic(Proof proof, int[] outputs, Executor compiler) {
    this.compiler = compiler;
    nodes = new SettledNodes(proof, outputs);
    samples = new byte[outputs.length];
    nets = nodes.nets;
    literals = nodes.literals;
    table = nodes.table;
    linkStarts = nodes.linkStarts;
    links = nodes.links;
    words = new int[nodes.sampler + 1];
    dirty = new long[nodes.sampler / Long.SIZE + 1];
    changing = new int[nodes.firstSource + 1];
    IntStream.range(0, nodes.firstSource).filter(nodes::makesX).forEach(makersOfX::set);
    NodeGraph graph = proof.design.graph;
    IntStream launchPins =
        proof.launching.stream()
            .filter(proof.flipFlops::get)
            .filter(
                net ->
                    !proof.design.tables.delays.isFixedFrom(net, proof.design.tables.clockPin(net)))
            .flatMap(net -> IntStream.range(0, graph.pins(net)).map(pin -> graph.source(net, pin)));
    outputLiterals = Arrays.stream(outputs).map(net -> literals[net]).toArray();
    shown =
        IntStream.concat(Arrays.stream(outputs), launchPins)
            .filter(proof.settled::get)
            .map(net -> literals[net] >> 1)
            .filter(node -> node < nodes.firstFlipFlop)
            .distinct()
            .toArray();
  }

  /** Takes up the values of a state in which nothing is {@link Proof#busy}. */
  public void load(KernelState state) {
    for (int node = nodes.firstFlipFlop; node < nets.length; node++) {
      words[node] = nets[node] == UNUSED ? 0 : Rows.read(state.values[nets[node]]);
    }
    useTables();
    weighAgain(EDGES_TO_WEIGH);
    assert IntStream.range(0, nodes.firstFlipFlop)
        .allMatch(node -> nets[node] == UNUSED || (words[node] & 3) == state.values[nets[node]]);
  }

  /** Works out all the words from the sources' values. */
  private void useTables() {
    Arrays.fill(dirty, 0);
    for (int node = 0; node < nodes.firstSource; node++) {
      int word = nodes.firstWords[node] | row(node) << 2;
      words[node] = word | ((node < nodes.firstFlipFlop ? table[word >>> 2] : words[node]) & 3);
      dirty[node >>> 6] |= (node >= nodes.firstFlipFlop && nets[node] != UNUSED ? 1L : 0) << node;
    }
    dirty[nodes.sampler >>> 6] |= 1L << nodes.sampler;
    compiled = null;
    isSettled = true;
  }

  private int row(int node) {
    int row = 0;
    for (int pin = 0; pin < nodes.pins(node); pin++) {
      int literal = nodes.literal(node, pin);
      row |= literal == UNUSED ? 0 : digit(literal) << (2 * pin);
    }
    return row;
  }

  private int digit(int literal) {
    return (words[literal >> 1] & 3) ^ (literal & 1);
  }

  /**
   * Gives a state the values of the untimed cells, and what they store. Any {@link #value} is then
   * true.
   */
  public void store(KernelState state) {
    CompiledLogic running = compiled;
    if (running != null) {
      useTables();
      compiled = running;
      isSettled = true;
      running.run();
    }
    Proof proof = nodes.proof;
    for (int net = proof.settled.nextSetBit(0); net >= 0; net = proof.settled.nextSetBit(net + 1)) {
      if (!proof.timed.get(net) && proof.design.graph.isEvaluated(net)) {
        state.values[net] = value(net);
      }
    }
    proof.flipFlops.stream()
        .forEach(net -> state.stored[net] = (byte) proof.design.table(net).pair(state.values[net]));
  }

  /** Returns what an untimed cell settles to. */
  public byte value(int net) {
    if (!isSettled) {
      settle();
    }
    return (byte) Rows.read(digit(literals[net]));
  }

  /** Stores what the outputs settle to. For one that is timed, that may be anything. */
  public void sample(byte[] into, int offset) {
    if (!isSettled) {
      settle();
    }
    long bit = 1L << nodes.sampler;
    if (compiled != null || (dirty[nodes.sampler >>> 6] & bit) != 0) {
      dirty[nodes.sampler >>> 6] &= ~bit;
      for (int column = 0; column < samples.length; column++) {
        samples[column] = (byte) Rows.read(digit(outputLiterals[column]));
      }
    }
    System.arraycopy(samples, 0, into, offset, samples.length);
  }

  /** Gives a source a value. */
  public void set(int source, int value) {
    int node = literals[source] >> 1;
    if (value > Logic.ONE) {
      if (compiled != null && value > Logic.ONE && !compiled.unknown.get(node)) {
        useTables();
        weighAgain(EDGES_TO_WEIGH);
      }
      givenX.set(node);
    }
    change(node, (words[node] & 3) ^ Rows.read(value));
    isSettled &= links[linkStarts[node]] >>> SHIFT_BITS == nets.length;
  }

  private void change(int node, int difference) {
    words[node] ^= difference;
    if (compiled != null) {
      compiled.set(node, words[node] & 3);
      return;
    }
    changes++;
    int first = linkStarts[node];
    for (int i = 0; i < SettledNodes.FEWEST_LINKS; i++) {
      tell(links[first + i], difference);
    }
    for (int i = first + SettledNodes.FEWEST_LINKS, last = linkStarts[node + 1]; i != last; i++) {
      tell(links[i], difference);
    }
  }

  private void tell(int link, int difference) {
    int reader = link >>> SHIFT_BITS;
    words[reader] ^= difference << link;
    dirty[reader >>> 6] |= 1L << reader;
  }

  private void settle() {
    if (compiled != null) {
      compiled.run();
      changes += compiled.steps / STEPS_PER_CHANGE;
      for (int i = 0; i < shown.length; i++) {
        words[shown[i]] = compiled.shown(i);
      }
    }
    int[] levelEnds = nodes.levelEnds;
    for (int at = 0;
        compiled == null && (at = nextDirty(at, levelEnds.length)) < levelEnds.length; ) {
      for (int i = 0, count = evaluate(at, levelEnds[at], 2); i < count; i++) {
        change(changing[i] >> 2, changing[i] & 3);
      }
      at = levelEnds[at];
    }
    isSettled = true;
  }

  /** Returns the first word of the bitmap in a range that is not 0, or the range's end. */
  private int nextDirty(int from, int to) {
    int at = from;
    while (at < to && dirty[at] == 0) {
      at++;
    }
    return at;
  }

  /**
   * Lists the dirty nodes in some words of the bitmap that change. Whether one does is close to a
   * coin toss, so it does not branch. {@code shift} takes a word to its place in the table.
   */
  private int evaluate(int from, int to, int shift) {
    int count = 0;
    for (int at = from; at < to; at++) {
      for (long bits = dirty[at]; bits != 0; bits &= bits - 1) {
        int node = at * Long.SIZE + Long.numberOfTrailingZeros(bits);
        int difference = table[words[node] >>> shift] ^ (words[node] & 3);
        changing[count] = node << 2 | difference;
        count += -difference >>> 31;
      }
      dirty[at] = 0;
    }
    return count;
  }

  /** Finds the flip-flops that an active edge changes, and returns how many there are. */
  public int capture() {
    if (--edgesLeft < 0) {
      weigh();
    }
    if (!isSettled) {
      settle();
    }
    if (compiled == null) {
      int end = nodes.firstSource / Long.SIZE;
      return evaluate(nextDirty(nodes.firstFlipFlop / Long.SIZE, end), end, 0);
    }
    int count = 0;
    for (int first = nodes.firstFlipFlop; first < nodes.firstSource; first += Long.SIZE) {
      for (long bits = compiled.changing(first); bits != 0; bits &= bits - 1) {
        int node = first + Long.numberOfTrailingZeros(bits);
        changing[count++] = node << 2 | (compiled.next(node) ^ (words[node] & 3));
      }
    }
    return count;
  }

  /** Returns the net of one of those. */
  public int captured(int index) {
    return nets[changing[index] >> 2];
  }

  /** Returns the value that it is going to. */
  public int capturedValue(int index) {
    return (words[changing[index] >> 2] ^ changing[index]) & 3;
  }

  /** Returns how long after the edge at the port it shows that, if a timed cone reads it. */
  public long capturedDelay(int index) {
    int node = changing[index] >> 2;
    return nodes.proof.design.launch(
        nets[node], Rows.readAll(row(node)), words[node] & 3, capturedValue(index));
  }

  /** Has so many of them change. */
  public void launch(int count) {
    for (int i = 0; i < count; i++) {
      change(changing[i] >> 2, changing[i] & 3);
    }
    for (int i = 0; compiled == null && i < count; i++) {
      // One that toggles changes again though no pin does.
      int node = changing[i] >> 2;
      dirty[node >>> 6] |= (table[words[node]] == (words[node] & 3) ? 0L : 1L) << node;
    }
    isSettled &= count == 0;
  }

  boolean isCompiled() {
    return compiled != null;
  }

  private void weighAgain(int edges) {
    edgesLeft = edges;
    weighedFrom = changes;
    givenX.clear();
  }

  private void weigh() {
    if (compiled != null) {
      useTables();
    } else {
      CompiledLogic ready = compiling != null && compiling.isDone() ? compiling.join() : null;
      long steps = ready == null ? (long) STEPS_PER_NODE * nets.length : ready.steps;
      long saving = changes - weighedFrom - EDGES_TO_WEIGH * steps / STEPS_PER_CHANGE;
      if (saving > 0 && (ready != null || compiling == null)) {
        changesToSave += saving;
        useOrCompile(ready);
      }
    }
    weighAgain(compiled == null ? EDGES_TO_WEIGH : EDGES_TO_TRUST);
  }

  /** A program for other x than there now is gets replaced, each time after twice as long. */
  private void useOrCompile(@Nullable CompiledLogic ready) {
    BitSet unknown = (BitSet) makersOfX.clone();
    unknown.or(givenX);
    IntStream.range(nodes.firstFlipFlop, nets.length)
        .filter(node -> (words[node] & 3) == Logic.X)
        .forEach(unknown::set);
    boolean fits = ready != null && unknown.stream().allMatch(ready.unknown::get);
    if (ready != null && fits && (!unknown.isEmpty() || ready.unknown.isEmpty())) {
      for (int node = nodes.firstFlipFlop; node < nets.length; node++) {
        ready.set(node, words[node] & 3);
      }
      compiled = ready;
      isSettled = false;
      changesToSave = 0;
    } else if (changesToSave > changesToCompile) {
      changesToCompile *= 2;
      compiling =
          CompletableFuture.supplyAsync(
              () -> new CompiledLogic(nodes, shown, CompiledLogic.spread(nodes, unknown)),
              compiler);
    }
  }
}
