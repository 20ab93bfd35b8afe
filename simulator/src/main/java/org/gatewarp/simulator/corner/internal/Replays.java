package org.gatewarp.simulator.corner.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.slack.internal.InputHazards;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.Tuning;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.gatewarp.simulator.worker.internal.SliceOutcome;

/**
 * Runs replays side by side, each on one worker. Workers need no files: they are sent the designs,
 * and then the inputs as they are read. The replay of a lost worker starts again on another.
 */
public final class Replays {
  /** A worker has the next script before it has finished the last. */
  private static final int SCRIPTS_AHEAD = 2;

  private final Team team;
  private final Consumer<String> warnings;
  private final Iterator<? extends Task> fresh;
  private final ArrayDeque<Task> again = new ArrayDeque<>();
  private final ArrayDeque<Integer> idle = new ArrayDeque<>();
  private final Map<Integer, Attempt> busy = new HashMap<>();
  private long attempts;

  /** A replay, and who hears of it. All calls come on the coordinator's thread. */
  public interface Task {
    /** Returns the replay, and forgets all that any earlier attempt has told it. */
    Replay begin();

    void warn(String cause);

    void beaten(InputHazards.Beat beat);

    /** Takes violations in time order, each with the input that caused it, or "" for storage. */
    void violated(Violation violation, String input);

    /** Hears of about how far the replay has got. */
    void reached(long time);

    void finish(Outcome outcome);

    /** Hears that its files are bad. The other replays go on. */
    void fail(InputException failure);
  }

  private final class Attempt {
    final long id = attempts++;
    final Task task;
    final int worker;
    final Replay replay;
    final ScriptWriter writer;
    final ArrayDeque<Script> unanswered = new ArrayDeque<>();

    Attempt(Task task, int worker) {
      this.task = task;
      this.worker = worker;
      replay = task.begin();
      team.send(worker, replay.pair(id));
      writer = new ScriptWriter(replay, task::warn, task::beaten);
    }

    void feed() {
      while (unanswered.size() < SCRIPTS_AHEAD
          && (unanswered.isEmpty() || !unanswered.getLast().isLast())) {
        unanswered.add(writer.next());
        team.send(worker, unanswered.getLast());
      }
    }

    void take(SliceOutcome answer) {
      long[] found = answer.results()[0].violations();
      List<Map.Entry<Violation, String>> all = new ArrayList<>();
      for (int at = 0; at < found.length; at += SideBySide.WORDS_PER_VIOLATION) {
        all.add(
            Map.entry(
                Violation.of(
                    replay.timed(),
                    found[at],
                    (int) found[at + 1],
                    (int) found[at + 2],
                    found[at + 3]),
                found[at + 4] < 0 ? "" : replay.timed().netName((int) found[at + 4])));
      }
      all.sort(
          Map.Entry.comparingByKey(
              Comparator.comparingLong(Violation::time)
                  .thenComparing(Violation::instance)
                  .thenComparing(Violation::check)));
      all.forEach(each -> task.violated(each.getKey(), each.getValue()));
      Script done = unanswered.remove();
      if (done.steps().length > 0) {
        task.reached(done.steps()[done.steps().length - 2]);
      }
      if (done.isLast()) {
        release(worker);
        task.finish(Outcome.ofWords(answer.findings()));
      } else {
        feed();
      }
    }
  }

  private Replays(Team team, Iterator<? extends Task> tasks, Consumer<String> warnings) {
    this.team = team;
    this.warnings = warnings;
    fresh = tasks;
  }

  /**
   * Runs some tasks, of which each either finishes or fails.
   *
   * @throws org.gatewarp.netlist.diagnostic.RunFailedException if all the workers are lost
   */
  public static void run(WorkerPool pool, List<? extends Task> tasks, Consumer<String> warnings) {

    try (Team team =
        pool.start(
            Plan.forAll(
                Collections.nCopies(pool.size(), new ReplayLoad()),
                worker -> new int[0],
                0,
                Tuning.INDEPENDENT))) {
      Replays replays = new Replays(team, tasks.iterator(), warnings);
      try {
        while (replays.hasWaiting() || !replays.busy.isEmpty()) {
          replays.step();
        }
      } finally {
        replays.busy.values().forEach(attempt -> attempt.writer.close());
      }
    }
  }

  private boolean hasWaiting() {
    return fresh.hasNext() || !again.isEmpty();
  }

  private void step() {
    if (hasWaiting() && !idle.isEmpty()) {
      Task task = again.isEmpty() ? fresh.next() : again.remove();
      int worker = idle.remove();
      guard(
          task,
          worker,
          () -> busy.computeIfAbsent(worker, unused -> new Attempt(task, worker)).feed());
      return;
    }
    try {
      Report report = team.nextReport();
      SliceOutcome answer = requireNonNull(report.slice());
      Attempt attempt = busy.get(report.worker());
      if (answer.results().length == 0) {
        idle.add(report.worker());
      } else if (attempt != null && attempt.id == answer.id()) {
        guard(attempt.task, attempt.worker, () -> attempt.take(answer));
      }
    } catch (WorkerLostException e) {
      lose(e);
    }
  }

  private void guard(Task task, int worker, Runnable work) {
    try {
      work.run();
    } catch (InputException e) {
      release(worker);
      task.fail(e);
    }
  }

  private void release(int worker) {
    Optional.ofNullable(busy.remove(worker)).ifPresent(attempt -> attempt.writer.close());
    if (!idle.contains(worker)) {
      idle.add(worker);
    }
  }

  private void lose(WorkerLostException loss) {
    if (loss.survivors() == 0) {
      throw loss;
    }
    Optional.ofNullable(busy.get(loss.worker())).ifPresent(attempt -> again.add(attempt.task));
    release(loss.worker());
    idle.remove(loss.worker());
    warnings.accept(loss.getMessage() + "; the others take over its replays");
  }
}
