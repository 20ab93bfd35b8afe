package org.gatewarp.bridge.source.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.gatewarp.netlist.verilog.internal.Lexer;

/**
 * The hierarchical names in a {@link Source}, such as {@code dut.core.q}, and whether the text may
 * drive them or only reads them.
 *
 * <p>Paths are not resolved. A name counts as reached if it follows, in any path, the name of any
 * instance of its module. That may keep too much in Icarus, and never too little.
 */
final class HierarchicalNames {
  private static final Pattern DRIVES = Pattern.compile("force|release|assign|deassign|defparam");

  /** The words whose brackets only read what is in them. */
  private static final Pattern READS =
      Pattern.compile(
          "if|while|wait|case[xz]?|repeat|assert|[$](f?(display|monitor|write|strobe)[boh]?|sformatf?"
              + "|dumpvars|info|warning|error|fatal|(un)?signed|isunknown|countones|bits)");

  private final Source source;

  /** The names that follow each name in some path. */
  private final Map<String, Set<String>> followers = new HashMap<>();

  private final Set<String> driven = new HashSet<>();

  /** {@code mayDrive} says whether a port of some name can be anything but an input. */
  HierarchicalNames(Source source, Predicate<String> mayDrive) {
    this.source = source;
    for (int token = 0; token < source.size(); token++) {
      int start = token;
      List<String> names = null;
      while (source.isName(token)
          && source.first(endOfName(token)) == '.'
          && source.isName(endOfName(token) + 1)) {
        String outer = source.name(token);
        token = endOfName(token) + 1;
        followers.computeIfAbsent(outer, unused -> new HashSet<>()).add(source.name(token));
        names = names == null ? new ArrayList<>(List.of(outer)) : names;
        names.add(source.name(token));
      }
      if (names != null && isDriven(start, endOfName(token), mayDrive)) {
        driven.addAll(names);
      }
    }
  }

  /** Returns the token after a name and its indexes. */
  private int endOfName(int name) {
    int at = name + 1;
    while (source.first(at) == '[') {
      at = source.skip(at);
    }
    return at;
  }

  /** Whether anything but a plain reading may be done to the tokens up to an end. */
  private boolean isDriven(int start, int end, Predicate<String> mayDrive) {
    int open = source.opener(start);
    if (source.first(open) == '{') {
      return isDriven(open, source.skip(open), mayDrive);
    }
    if (source.first(open) == '(') {
      String before = source.word(Math.max(0, open - 1));
      return source.first(open - 2) == '.'
          ? mayDrive.test(source.name(open - 1))
          : Lexer.startsName(before.charAt(0)) && !READS.matcher(before).matches();
    }
    return (start > 0 && DRIVES.matcher(source.word(start - 1)).matches())
        || (source.first(end) == '=' && source.first(end + 1) != '=')
        || (source.first(end) == '<' && source.first(end + 1) == '=');
  }

  /** Returns the names that follow one in some path. */
  Set<String> after(String name) {
    return followers.getOrDefault(name, Set.of());
  }

  /** Whether a name is a part of some path that may be driven. */
  boolean mayBeDriven(String name) {
    return driven.contains(name);
  }
}
