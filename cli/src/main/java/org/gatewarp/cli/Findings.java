package org.gatewarp.cli;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.power.meter.internal.PowerReport;
import org.gatewarp.simulator.OutputListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.verify.scan.internal.Tester;
import org.gatewarp.verify.why.internal.Explainer;
import org.gatewarp.verify.why.internal.Explanation;
import org.gatewarp.verify.why.internal.History;
import org.jspecify.annotations.Nullable;

/** What went wrong in a run, as it is kept for the summary and the report. */
final class Findings implements OutputListener {
  private static final int MOST_ROWS = 20;
  private static final int MOST_WAVES = 14;
  private static final int MOST_CHANGES = 400;

  private final Netlist netlist;
  private final Consumer<Violation> listener;
  private final Map<String, Offender> offenders = new HashMap<>();
  private @Nullable Violation firstViolation;
  private Supplier<Optional<Expectation.Mismatch>> firstMismatch = Optional::empty;
  private @Nullable Tester tester;
  private @Nullable Activity activity;
  private @Nullable Supplier<PowerReport> power;
  private @Nullable StimulusOptions stimulus;

  /** The last outputs that had an x, since a reset clears the earlier ones. */
  private final byte[] unknown;

  private long unknownCycle = -1;

  /** An instance's violations. */
  private record Offender(long count, Violation worst) {
    Offender plus(Offender other) {
      return new Offender(
          count + other.count, other.worst.slack() < worst.slack() ? other.worst : worst);
    }
  }

  Findings(Netlist netlist) {
    this(netlist, violation -> {});
  }

  /** Makes those of a run whose violations someone must hear of at once. */
  Findings(Netlist netlist, Consumer<Violation> listener) {
    this.listener = listener;
    this.netlist = netlist;
    unknown = new byte[netlist.outputCount()];
  }

  void violated(Violation violation) {
    listener.accept(violation);
    firstViolation = firstViolation == null ? violation : firstViolation;
    offenders.merge(violation.instance(), new Offender(1, violation), Offender::plus);
  }

  void compare(Expectation expectation) {
    firstMismatch = expectation::first;
  }

  void test(Tester patterns) {
    tester = patterns;
  }

  void count(Activity counts) {
    activity = counts;
  }

  void measure(Supplier<PowerReport> figures) {
    power = figures;
  }

  /** Lets the report run the design again, to look into its past. */
  void rerun(StimulusOptions options) {
    stimulus = options.stimulus().repeatable() ? options : null;
  }

  @Override
  public void outputs(long cycle, byte[] values) {
    int seen = 0;
    for (byte value : values) {
      seen |= value;
    }
    // Scan patterns leave most values unknown on purpose.
    if ((seen & Logic.X) != 0 && tester == null) {
      System.arraycopy(values, 0, unknown, 0, unknown.length);
      unknownCycle = cycle;
    }
  }

  private Optional<Tester.Strobe> firstDifference() {
    return tester == null ? Optional.empty() : tester.firstDifference();
  }

  private Stream<Question> unknownOutputs() {
    return IntStream.range(0, unknown.length)
        .filter(column -> unknown[column] == Logic.X)
        .mapToObj(column -> new Question(netlist.outputName(column), true, unknownCycle));
  }

  /** Returns a question for each sort of trouble, under its description. */
  Map<String, Question> questions() {
    Map<String, Question> questions = new LinkedHashMap<>();
    if (firstViolation != null) {
      questions.put("the first violation", Question.of(firstViolation));
    }
    firstMismatch
        .get()
        .ifPresent(
            mismatch ->
                questions.put(
                    "the first mismatch", new Question(mismatch.output(), true, mismatch.cycle())));
    firstDifference()
        .ifPresent(
            strobe ->
                questions.put(
                    "the first difference", new Question(strobe.port(), false, strobe.time())));
    unknownOutputs()
        .findFirst()
        .ifPresent(question -> questions.put("the last x on an output", question));
    return questions;
  }

  /** Returns the report's data. */
  Map<String, Object> describe() throws IOException {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("offenders", offenders.size());
    List<String> troubles = new ArrayList<>();
    if (firstViolation != null) {
      troubles.add(
          offenders.values().stream().mapToLong(Offender::count).sum() + " timing violations");
    }
    firstMismatch
        .get()
        .ifPresent(
            mismatch ->
                troubles.add(
                    "a mismatch on " + mismatch.output() + " in cycle " + mismatch.cycle()));
    firstDifference()
        .ifPresent(strobe -> troubles.add("a difference from the patterns on " + strobe.port()));
    if (unknownCycle >= 0) {
      troubles.add("an x on an output, last in cycle " + unknownCycle);
    }
    data.put("troubles", troubles);
    data.put(
        "violations",
        offenders.values().stream()
            .sorted(
                Comparator.comparingLong((Offender each) -> each.worst.slack())
                    .thenComparing(each -> each.worst.instance()))
            .limit(10L * MOST_ROWS)
            .map(
                each ->
                    List.of(
                        each.worst.instance(),
                        each.count,
                        each.worst.slack(),
                        each.worst.check(),
                        each.worst.time()))
            .toList());
    if (power != null) {
      data.put("power", power.get().toMap());
      data.put("trace", power.get().outline());
    }
    Activity counts = activity;
    if (counts != null) {
      data.put(
          "busiest",
          Arrays.stream(netlist.visibleNets())
              .boxed()
              .sorted(Comparator.comparingLong(net -> -counts.rises(net) - counts.falls(net)))
              .limit(MOST_ROWS)
              .map(net -> List.of(netlist.netName(net), counts.rises(net) + counts.falls(net)))
              .toList());
    }
    if (stimulus != null && !questions().isEmpty()) {
      try (History history = stimulus.history(netlist, stimulus.init())) {
        explain(history, stimulus, data);
      }
    }
    return data;
  }

  private void explain(History history, StimulusOptions options, Map<String, Object> data) {
    Explainer explainer = new Explainer(history);
    long period = options.period(netlist);
    ToLongFunction<Question> tick = question -> question.tick(netlist, options.stimulus(), period);
    Function<Question, Explanation> answer =
        question ->
            explainer.explain(Explainer.find(netlist, question.net()), tick.applyAsLong(question));
    Map.Entry<String, Question> first =
        Collections.min(
            questions().entrySet(),
            Comparator.comparingLong(each -> tick.applyAsLong(each.getValue())));
    Explanation why = answer.apply(first.getValue());
    long from = Math.max(0, why.time() - 2 * period);
    long to = history.reaches(why.time() + period / 2) ? why.time() + period / 2 : why.time();
    IntStream clocks = IntStream.of(netlist.find(netlist.clockName())).filter(net -> net >= 0);
    List<Explanation.Step> path = why.paths().get(0);
    IntStream causes =
        path.subList(Math.max(0, path.size() - MOST_WAVES), path.size()).stream()
            .mapToInt(Explanation.Step::net);
    List<List<Object>> waves =
        IntStream.concat(clocks, causes)
            .distinct()
            .mapToObj(
                net ->
                    List.of(
                        explainer.name(net)
                            + (netlist.annotations().cells().isWire(net) ? " (after wire)" : ""),
                        (Object) wave(history, net, from, to)))
            .toList();
    data.put(
        "failure",
        Map.of(
            "title",
            first.getKey(),
            "time",
            why.time(),
            "from",
            from,
            "to",
            to,
            "waves",
            waves,
            "why",
            explainer.lines(why)));
    data.put(
        "origins",
        unknownOutputs()
            .limit(MOST_ROWS)
            .flatMap(
                question ->
                    answer.apply(question).origins().stream()
                        .limit(3)
                        .map(
                            origin ->
                                List.of(
                                    question.net(), question.when(), explainer.describe(origin))))
            .toList());
  }

  /** Returns pairs of a time and a value. */
  private static List<long[]> wave(History history, int net, long from, long to) {
    ArrayDeque<long[]> changes = new ArrayDeque<>();
    for (long time = to;
        time >= from && changes.size() < MOST_CHANGES;
        time = changes.getFirst()[0] - 1) {
      changes.addFirst(
          new long[] {Math.max(from, history.lastChange(net, time)), history.value(net, time)});
    }
    return List.copyOf(changes);
  }
}
