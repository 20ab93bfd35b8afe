package org.gatewarp.verify.signoff.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.simulator.corner.internal.Difference;
import org.gatewarp.verify.why.internal.ChangeTracer;
import org.gatewarp.verify.why.internal.Explanation;
import org.gatewarp.verify.why.internal.History;
import org.gatewarp.verify.why.internal.PathTable;

/**
 * Why storage or an output differs from the run without delays.
 *
 * <p>Each path goes back through storage and the clock tree to a port, so its first time says to
 * which cycle it belongs. Data is <em>late</em> if it left before the capturing edge did and came
 * after that, and <em>early</em> if it is the other way round.
 *
 * @param data the path at fault, or else the last to change the net
 * @param clock that of the capturing edge, or none
 */
record Blame(Sort sort, List<Explanation.Step> data, List<Explanation.Step> clock) {
  /** No search looks at more changes of one net than this. */
  private static final int MOST_CHANGES = 64;

  /** A late change is looked for so many cycles on. */
  private static final int CYCLES_AHEAD = 4;

  enum Sort {
    LATE,
    EARLY,
    /** Late data that a slow cell or wire swallows, as the next change follows too soon. */
    LOST,
    /** The net itself gets its value only after the cycle's end. */
    SLOW,
    /** Its clock has an edge too many or too few, or it is x. */
    OTHER
  }

  /** Returns the time of the change that shows the fault. */
  long time() {
    return last(data).time();
  }

  static Explanation.Step last(List<Explanation.Step> path) {
    return path.get(path.size() - 1);
  }

  static Blame of(Netlist netlist, History history, long frame, Difference difference) {
    return new Search(netlist, history, frame, difference).run();
  }

  private static final class Search {
    final Circuit circuit;
    final CellModel model;
    final History history;
    final ChangeTracer tracer;
    final Difference difference;
    final int net;
    final long seen;
    final long horizon;

    Search(Netlist netlist, History history, long frame, Difference difference) {
      this.history = history;
      this.difference = difference;
      circuit = netlist.circuit();
      model = new CellModel(circuit);
      tracer = new ChangeTracer(history, model);
      net = difference.net();
      seen = within(difference.time());
      horizon = within(seen + CYCLES_AHEAD * frame);
    }

    long within(long time) {
      return history.reaches(time) ? time : history.end() - 1;
    }

    /** Returns the paths of a net's changes from one tick back to another, the latest first. */
    Stream<List<Explanation.Step>> changes(int of, long to, long from) {
      return LongStream.iterate(
              history.lastChange(of, to),
              time -> time > 0 && time >= from,
              time -> history.lastChange(of, time - 1))
          .limit(MOST_CHANGES)
          .mapToObj(time -> tracer.path(of, time));
    }

    Blame run() {
      Optional<List<Explanation.Step>> slow =
          changes(net, horizon, seen + 1)
              .filter(
                  path ->
                      path.get(0).time() <= (difference.column() < 0 ? difference.since() : seen)
                          && last(path).value() == difference.expected())
              .findFirst();
      if (slow.isPresent()) {
        return new Blame(Sort.SLOW, slow.get(), List.of());
      }
      List<Explanation.Step> clock = difference.column() < 0 ? capturingEdge() : List.of();
      return (clock.isEmpty() ? Optional.<Blame>empty() : ofData(clock))
          .or(() -> lost(clock))
          .orElseGet(() -> new Blame(Sort.OTHER, tracer.path(net, seen), clock));
    }

    Optional<Blame> lost(List<Explanation.Step> clock) {
      IntStream ends =
          difference.column() >= 0
              ? IntStream.of(net)
              : IntStream.range(0, circuit.faninCount(net))
                  .filter(pin -> !clock.isEmpty() && !model.isClockPin(net, pin))
                  .map(pin -> circuit.fanin(net, pin));
      return tracer
          .pending(ends, clock.isEmpty() ? seen : last(clock).time())
          .filter(path -> clock.isEmpty() || path.get(0).time() < clock.get(0).time())
          .map(path -> new Blame(Sort.LOST, path, clock));
    }

    List<Explanation.Step> capturingEdge() {
      Behaviour.Store store = model.store(net);
      return IntStream.range(0, circuit.faninCount(net))
          .filter(pin -> model.isClockPin(net, pin))
          .boxed()
          .flatMap(
              pin ->
                  changes(circuit.fanin(net, pin), seen, 0)
                      .filter(
                          path ->
                              path.get(0).time() <= difference.since()
                                  && isClocked(store, last(path).time()) != store.latch())
                      .limit(1))
          .max(Comparator.comparingLong(path -> last(path).time()))
          .orElse(List.of());
    }

    boolean isClocked(Behaviour.Store store, long time) {
      return store
              .clock()
              .evaluate(
                  pin ->
                      pin < circuit.faninCount(net)
                          ? Rows.read(history.value(circuit.fanin(net, pin), time))
                          : Logic.X)
          == Logic.ONE;
    }

    /** Returns the change of a pin that is furthest on the wrong side of an edge or its window. */
    Optional<Blame> ofData(List<Explanation.Step> clock) {
      long left = clock.get(0).time();
      long edge = last(clock).time();
      int window =
          CellTiming.of(new Cell(circuit).at(net)).checks().stream()
              .filter(check -> !check.type().isOfOnePin())
              .mapToInt(check -> Math.abs(check.limit()))
              .max()
              .orElse(0);
      ToLongFunction<Blame> excess =
          blame -> blame.sort == Sort.LATE ? blame.time() - edge : edge - blame.time();
      return IntStream.range(0, circuit.faninCount(net))
          .filter(pin -> !model.isClockPin(net, pin))
          .boxed()
          .flatMap(
              pin ->
                  Stream.concat(
                      changes(circuit.fanin(net, pin), horizon, seen + 1),
                      changes(circuit.fanin(net, pin), seen, Math.min(left, edge - window))))
          .map(path -> new Blame(path.get(0).time() < left ? Sort.LATE : Sort.EARLY, path, clock))
          .filter(blame -> excess.applyAsLong(blame) >= -window)
          .max(Comparator.comparingLong(excess));
    }
  }

  /** Returns how long the clock took to the storage that launched the data, unless an input did. */
  OptionalLong launchLatency(Circuit circuit) {
    return launch(circuit).stream()
        .mapToLong(step -> data.get(step - 1).time() - data.get(0).time())
        .findFirst();
  }

  /** Returns the place of that storage on the path. */
  OptionalInt launch(Circuit circuit) {
    return IntStream.range(1, data.size())
        .filter(step -> circuit.kind(data.get(step).net()) == Kind.STORE)
        .max();
  }

  OptionalLong captureLatency() {
    return clock.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(last(clock).time() - clock.get(0).time());
  }

  /** Returns it in a sentence. */
  String describe(Circuit circuit, PathTable names) {
    OptionalInt launch = launch(circuit);
    String source =
        Diagnostic.printable(
            launch.isPresent()
                ? names.instance(data.get(launch.getAsInt()).net())
                : "input " + names.name(data.get(0).net()));
    if (sort == Sort.SLOW) {
      return "Its value comes from "
          + source
          + " only "
          + Ticks.inNanoseconds(time() - data.get(0).time())
          + " after the port's change, when the cycle is over.";
    }
    if (sort == Sort.LOST) {
      return "Data from "
          + source
          + " is late: the last step below takes "
          + Ticks.inNanoseconds(time() - data.get(data.size() - 2).time())
          + ", and the next change overtakes it."
          + clocks(circuit, source);
    }
    if (sort == Sort.OTHER) {
      return "No data is late or early there, so look at its clock and its reset."
          + (clock.isEmpty()
              ? ""
              : " The last edge to reach it left the port at "
                  + Ticks.inNanoseconds(clock.get(0).time())
                  + ".");
    }
    long gap = time() - last(clock).time();
    return "Data from "
        + source
        + " is "
        + (sort == Sort.LATE ? "late" : "early")
        + ": it comes "
        + Ticks.inNanoseconds(Math.abs(gap))
        + (gap < 0 ? " before" : " after")
        + " the edge that "
        + (sort == Sort.LATE ? "should take it" : "it should follow")
        + "."
        + clocks(circuit, source);
  }

  private String clocks(Circuit circuit, String source) {
    return clock.isEmpty()
        ? ""
        : " The clock takes "
            + launchLatency(circuit).stream()
                .mapToObj(ticks -> Ticks.inNanoseconds(ticks) + " to " + source + ", and ")
                .findFirst()
                .orElse("")
            + Ticks.inNanoseconds(captureLatency().orElseThrow())
            + " to here.";
  }
}
