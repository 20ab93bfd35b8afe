package org.gatewarp.netlist.stil.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;

/**
 * What a STIL file says, with its signals by number. A <em>character</em> names a waveform in the
 * table that is in use.
 */
final class Stil {
  final List<Signal> signals = new ArrayList<>();

  /** Each signal's name, and each group's, with its signals. */
  final Map<String, int[]> groups = new HashMap<>();

  final Map<String, Table> tables = new LinkedHashMap<>();
  final Map<String, List<Statement>> procedures = new HashMap<>();
  final Map<String, List<Statement>> macros = new HashMap<>();

  /** The patterns and the bursts, which are calls of patterns and of other bursts. */
  final Map<String, List<Statement>> patterns = new LinkedHashMap<>();

  /** What PatternExec runs. Without one, all the patterns run in turn. */
  final List<Statement> main = new ArrayList<>();

  /** A signal. {@code direction} is as STIL spells it. */
  static final class Signal {
    final String name;
    final String direction;
    final Location where;
    boolean scansOut;

    /** The cells of the chain that it unloads, from the scan input on. */
    List<String> cells = List.of();

    /** What two characters come to when they are joined. */
    final Map<String, Character> joins = new HashMap<>();

    Signal(String name, String direction, Location where) {
      this.name = name;
      this.direction = direction;
      this.where = where;
      scansOut = direction.equals("Out");
    }
  }

  /** An event of a waveform: one of D, U, Z and N drives, and one of L, H and T strobes. */
  record Event(long time, char kind) {}

  /** A waveform table. {@code waveforms} are by {@link #key}. */
  record Table(String name, long period, IntObjectHashMap<List<Event>> waveforms) {
    static int key(int signal, char character) {
      return signal << 7 | character;
    }
  }

  /** Characters for some signals, with repeats written out. They may be # and %. */
  record Assignment(Location where, int[] signals, String characters, boolean joins) {}

  /** The sorts of statement. */
  enum Kind {
    LABEL,
    TABLE,
    CONDITION,
    FIXED,
    VECTOR,
    CALL,
    MACRO,
    PATTERN,
    SHIFT,
    LOOP,
    STOP
  }

  /** A statement, with those of the other parts that its kind has. */
  record Statement(
      Kind kind,
      Location where,
      String name,
      long count,
      List<Assignment> data,
      List<Statement> body) {
    static Statement naming(Kind kind, Location where, String name) {
      return new Statement(kind, where, name, 1, List.of(), List.of());
    }
  }

  static InputException error(Location where, String cause) {
    return new InputException(new Diagnostic(where, cause));
  }

  /** Returns what a name stands for. */
  static <T> T find(Map<String, T> known, String what, String name, Location where) {
    T found = known.get(name);
    if (found == null) {
      throw new InputException(
          new Diagnostic(
              where,
              "there is no " + what + " " + Diagnostic.quote(name),
              Spelling.hint(name, known.keySet().stream())));
    }
    return found;
  }

  /** Returns the body of what a statement calls, or else its own. */
  List<Statement> bodyOf(Statement statement) {
    return switch (statement.kind) {
      case CALL -> find(procedures, "procedure", statement.name, statement.where);
      case MACRO -> find(macros, "macro", statement.name, statement.where);
      case PATTERN -> find(patterns, "pattern or burst", statement.name, statement.where);
      default -> statement.body;
    };
  }
}
