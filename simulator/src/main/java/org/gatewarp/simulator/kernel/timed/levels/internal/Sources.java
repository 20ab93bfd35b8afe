package org.gatewarp.simulator.kernel.timed.levels.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.circuit.internal.ClockWave;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.timed.design.internal.CellTables;
import org.gatewarp.simulator.kernel.timed.design.internal.LevelOrder;
import org.gatewarp.simulator.kernel.timed.state.internal.InputMoves;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelState;
import org.jspecify.annotations.Nullable;

/** Makes the lists of the inputs and clocks, and chooses where a stretch ends. */
final class Sources {
  private static final int NONE = -1;

  private final ChangeLists lists;
  private final Outcomes outcomes;
  private final InputMoves moves;
  private final KernelState state;
  private final int[] clocks;

  /** The waveform of each source that is a clock. */
  private final @Nullable ClockWave[] waves;

  /** Each input's first and last move in this stretch, and for each move the input's next. */
  private final int[] firstMoves;

  private final int[] lastMoves;
  private int[] nextMoves = {};

  Sources(ChangeLists lists, Outcomes outcomes, InputMoves moves, long period) {
    this.lists = lists;
    this.outcomes = outcomes;
    this.moves = moves;
    state = lists.state;
    CellTables tables = lists.order.tables;
    clocks = tables.graph.netsOf(Kind.CLOCK);
    waves = new ClockWave[tables.fragment.sources()];
    Arrays.stream(clocks)
        .forEach(net -> waves[net] = ClockWave.of(tables.graph.circuit, net, period));
    firstMoves = new int[tables.fragment.firstFlipFlop()];
    lastMoves = new int[firstMoves.length];
    Arrays.fill(firstMoves, NONE);
  }

  /**
   * Takes up the moves of a stretch, and returns its end. That is at the latest when a clock which
   * has already changed rises, since the flip-flops' data is only known by then.
   */
  long open(long start, long latest) {
    long end = Math.min(latest, start + ChangeLists.LONGEST_STRETCH);
    for (int net : clocks) {
      ClockWave wave = requireNonNull(waves[net]);
      long toNextRise = state.scheduled[net] == Logic.ONE ? wave.period() : wave.timeAt(Logic.ZERO);
      end = Math.min(end, state.due[net] + toNextRise);
    }
    nextMoves = nextMoves.length < moves.end ? new int[2 * moves.end] : nextMoves;
    for (int move = moves.first; moves.time(move) < end; move++) {
      int net = moves.net(move);
      long changedAt =
          Math.min(state.due[net], firstMoves[net] == NONE ? end : moves.time(firstMoves[net]));
      if (moves.value(move) == Logic.ONE
          && changedAt < moves.time(move)
          && lists.order.families.clocking.get(net)) {
        return moves.time(move);
      }
      nextMoves[move] = NONE;
      if (firstMoves[net] == NONE) {
        firstMoves[net] = move;
        lists.touch(lists.order.nodes[net]);
      } else {
        nextMoves[lastMoves[net]] = move;
      }
      lastMoves[net] = move;
    }
    return end;
  }

  /** Forgets the moves of a stretch that was given up. */
  void reset() {
    Arrays.fill(firstMoves, NONE);
  }

  /**
   * If a net is an input that only goes cleanly to its scheduled value, puts that in the open list.
   */
  boolean flips(int net) {
    int node = lists.order.nodes[net];
    boolean isClean =
        net < firstMoves.length
            && firstMoves[net] == NONE
            && state.values[net] + state.scheduled[net] == 1
            && state.due[net]
                < lists.end - lists.records[LevelOrder.FIELDS * node + LevelOrder.REACH]
            && lists.list(node) == 0;
    if (isClean) {
      lists.add(state.due[net], state.scheduled[net]);
      outcomes.add(net, 0, Kernel.NEVER, 0, Kernel.NEVER);
    }
    return isClean;
  }

  /** Puts a source's changes in the open list. */
  void visit(int net) {
    long due = state.due[net];
    int expected = state.expected(net);
    ClockWave wave = waves[net];
    if (wave != null) {
      for (; due < lists.end; expected ^= 1) {
        lists.add(due, expected);
        due += wave.timeAt(expected);
      }
    } else {
      int shown = state.values[net];
      for (int move = firstMoves[net]; ; move = nextMoves[move]) {
        long time = move == NONE ? lists.end : Math.min(lists.end, moves.time(move));
        if (due < time) {
          if (expected != shown) {
            lists.add(due, expected);
          }
          shown = expected;
          due = Kernel.NEVER;
        }
        if (time == lists.end) {
          break;
        }
        due = moves.value(move) == expected ? due : time;
        expected = moves.value(move);
      }
      firstMoves[net] = NONE;
    }
    outcomes.add(net, expected, due, 0, Kernel.NEVER);
  }
}
