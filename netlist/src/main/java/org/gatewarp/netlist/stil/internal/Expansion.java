package org.gatewarp.netlist.stil.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Location;
import org.jspecify.annotations.Nullable;

/**
 * Runs the statements of a STIL file, and hands each vector to the {@link Waves}.
 *
 * <p>A call passes a queue of characters for each of some signals. A {@code #} takes the next, and
 * a {@code %} the first. A Shift repeats until the longest queue has only what later statements
 * take. Shorter ones are padded with the signal's last stated character: an input before its data,
 * and an output after.
 */
final class Expansion {
  static final long MOST_STATEMENTS = 200_000_000;
  private static final int DEEPEST = 64;

  private final Stil stil;
  private final Waves waves;
  private final Consumer<Diagnostic> warnings;
  private final IdentityHashMap<List<Stil.Statement>, Long> weights = new IdentityHashMap<>();

  /**
   * Each signal's character, or 0; the last that was no parameter; and the one that it is fixed at.
   */
  private char[] current;

  private char[] stated;
  private char[] fixed;
  private Stil.@Nullable Table table;

  /** The data of the innermost call, by signal. */
  private Map<Integer, Queue> passed = Map.of();

  private int calls;
  private long steps;
  private boolean isShifting;
  private boolean hasStopped;
  private boolean hasWarned;

  private static final class Queue {
    final StringBuilder characters = new StringBuilder();

    /** The place of the next. It is below 0 while an input is padded. */
    int next;
  }

  Expansion(Stil stil, Waves waves, Consumer<Diagnostic> warnings) {
    this.stil = stil;
    this.waves = waves;
    this.warnings = warnings;
    current = new char[stil.signals.size()];
    stated = current.clone();
    fixed = current.clone();
  }

  void run() {
    weigh(stil.main, 0);
    run(stil.main);
  }

  /**
   * Counts the statements that would run if each Shift ran once, so that too many are refused at
   * once.
   */
  private long weigh(List<Stil.Statement> body, int depth) {
    long weight = weights.getOrDefault(body, 0L);
    for (Stil.Statement statement : weight > 0 ? List.<Stil.Statement>of() : body) {
      if (depth > DEEPEST) {
        throw Stil.error(
            statement.where(),
            "calls and loops are nested deeper than the limit of "
                + DEEPEST
                + ", or call themselves");
      }
      weight += statement.count() * (1 + weigh(stil.bodyOf(statement), depth + 1));
      check(weight, statement);
    }
    weights.put(body, weight);
    return weight;
  }

  private static void check(long count, Stil.Statement statement) {
    if (count > MOST_STATEMENTS) {
      throw Stil.error(
          statement.where(),
          "this would run more than the limit of " + MOST_STATEMENTS + " statements");
    }
  }

  private void run(List<Stil.Statement> body) {
    for (int i = 0; i < body.size() && !hasStopped; i++) {
      Stil.Statement statement = body.get(i);
      check(++steps, statement);
      switch (statement.kind()) {
        case LABEL -> {
          if (calls == 0) {
            waves.label(statement.name());
          }
        }
        case TABLE ->
            table = Stil.find(stil.tables, "waveform table", statement.name(), statement.where());
        case CONDITION, FIXED, VECTOR -> assign(statement);
        case CALL, MACRO, PATTERN -> call(statement);
        case SHIFT -> shift(statement, body.subList(i + 1, body.size()));
        case LOOP -> {
          for (long turn = 0; turn < statement.count(); turn++) {
            run(statement.body());
          }
        }
        case STOP -> hasStopped = true;
      }
    }
  }

  /** A procedure leaves the signals and the table as it found them. A macro does not. */
  private void call(Stil.Statement statement) {
    if (statement.kind() == Stil.Kind.PATTERN) {
      waves.label(statement.name());
      char[] outer = fixed.clone();
      run(stil.bodyOf(statement));
      fixed = outer;
      return;
    }
    Map<Integer, Queue> outer = passed;
    Map<Integer, Queue> own = new HashMap<>();
    for (Stil.Assignment data : statement.data()) {
      for (int i = 0; i < data.characters().length(); i++) {
        int signal = data.signals()[i % data.signals().length];
        own.computeIfAbsent(signal, unused -> new Queue())
            .characters
            .append(resolve(signal, data.characters().charAt(i)));
      }
    }
    char[][] saved = {current.clone(), stated.clone(), fixed.clone()};
    Stil.Table outerTable = table;
    waves.locate(calls++ == 0 ? statement.where() : null);
    passed = own;
    run(stil.bodyOf(statement));
    own.forEach(
        (signal, queue) -> {
          if (queue.next < queue.characters.length() && !hasStopped) {
            throw Stil.error(
                statement.where(),
                Diagnostic.quote(statement.name())
                    + " does not take all the data for "
                    + Diagnostic.quote(stil.signals.get(signal).name));
          }
        });
    passed = outer;
    calls--;
    fixed = saved[2];
    if (statement.kind() == Stil.Kind.CALL) {
      current = saved[0];
      stated = saved[1];
      table = outerTable;
    }
  }

  private void shift(Stil.Statement shift, List<Stil.Statement> later) {
    Map<Integer, Long> needs = new HashMap<>();
    long turns = 0;
    for (Map.Entry<Integer, Queue> each : passed.entrySet()) {
      long inTurn = takes(shift.body(), each.getKey());
      if (inTurn > 0) {
        long need =
            each.getValue().characters.length()
                - each.getValue().next
                - takes(later, each.getKey());
        needs.put(each.getKey(), need);
        turns = Math.max(turns, (need + inTurn - 1) / inTurn);
      }
    }
    for (Map.Entry<Integer, Long> need : needs.entrySet()) {
      Queue queue = requireNonNull(passed.get(need.getKey()));
      if (!stil.signals.get(need.getKey()).scansOut) {
        // What has been taken before the Shift has gone in too early, and goes in again.
        queue.next +=
            (int)
                Math.max(
                    -MOST_STATEMENTS, need.getValue() - turns * takes(shift.body(), need.getKey()));
      }
    }
    isShifting = true;
    for (long turn = 0; turn < turns; turn++) {
      run(shift.body());
    }
    isShifting = false;
  }

  /** Returns how many characters some statements take from a signal's queue. */
  private static long takes(List<Stil.Statement> body, int signal) {
    long count = 0;
    for (Stil.Statement statement : body) {
      count += statement.count() * takes(statement.body(), signal);
      for (Stil.Assignment data : statement.data()) {
        for (int i = 0; i < data.characters().length(); i++) {
          count +=
              data.characters().charAt(i) == '#'
                      && data.signals()[i % data.signals().length] == signal
                  ? 1
                  : 0;
        }
      }
    }
    return count;
  }

  private char resolve(int signal, char character) {
    if (character != '#' && character != '%') {
      return character;
    }
    Queue queue = passed.get(signal);
    if (queue == null) {
      return stated[signal];
    }
    int place = character == '%' ? 0 : queue.next;
    queue.next = character == '%' ? Math.max(1, queue.next) : place + 1;
    boolean isData = place >= 0 && place < queue.characters.length();
    waves.unloads(signal, isData && (isShifting || queue.characters.length() > 1) ? place : -1);
    return isData ? queue.characters.charAt(place) : stated[signal];
  }

  private void assign(Stil.Statement statement) {
    for (Stil.Assignment data : statement.data()) {
      if (data.characters().length() != data.signals().length) {
        throw Stil.error(
            data.where(),
            "there are "
                + data.characters().length()
                + " characters for "
                + data.signals().length
                + " signals");
      }
      for (int i = 0; i < data.signals().length; i++) {
        int signal = data.signals()[i];
        char given = data.characters().charAt(i);
        char character = resolve(signal, given);
        stated[signal] = character == given ? given : stated[signal];
        set(signal, data.joins() ? join(signal, character, data.where()) : character, data.where());
        fixed[signal] = statement.kind() == Stil.Kind.FIXED ? current[signal] : fixed[signal];
      }
    }
    if (statement.kind() == Stil.Kind.VECTOR) {
      if (table == null) {
        throw Stil.error(statement.where(), "no waveform table has been chosen with W");
      }
      waves.locate(calls == 0 ? statement.where() : null);
      waves.vector(table, current, isShifting);
    }
  }

  private char join(int signal, char character, Location where) {
    Stil.Signal own = stil.signals.get(signal);
    if (!own.direction.equals("InOut")) {
      return character;
    }
    Character joined =
        own.joins.getOrDefault(
            "" + current[signal] + character, own.joins.get("" + character + current[signal]));
    if (joined == null && character != current[signal]) {
      throw Stil.error(
          where,
          Diagnostic.quote(own.name)
              + " has no WFCMap for "
              + Diagnostic.quote("" + current[signal] + character));
    }
    return joined == null ? character : joined;
  }

  private void set(int signal, char character, Location where) {
    if (fixed[signal] == 0) {
      current[signal] = character;
    } else if (character != fixed[signal] && !hasWarned) {
      hasWarned = true;
      warnings.accept(
          new Diagnostic(
              where,
              Diagnostic.quote(stil.signals.get(signal).name)
                  + " is fixed at "
                  + fixed[signal]
                  + ", and stays so"));
    }
  }
}
