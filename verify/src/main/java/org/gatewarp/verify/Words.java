package org.gatewarp.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;

/** The blank-separated words of a line, for the readers of scenarios and fault lists. */
record Words(Location line, List<MatchResult> matches) {
  private static final Pattern WORD = Pattern.compile("\\S+");

  /** Calls a reader with each line that is not blank or a comment, and throws all their errors. */
  static void forEachLine(Path file, String content, Consumer<Words> reader) {
    Diagnostics errors = new Diagnostics();
    boolean any = false;
    try (LineReader lines = LineReader.open(file, BenchReader.MAX_BYTES)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        List<MatchResult> words =
            WORD.matcher(line).results().takeWhile(word -> !word.group().startsWith("#")).toList();
        try {
          if (!words.isEmpty() && !words.get(0).group().startsWith("*")) {
            any = true;
            reader.accept(new Words(lines.location(), words));
          }
        } catch (InputException e) {
          e.diagnostics().forEach(errors::add);
        }
      }
      if (!any) {
        errors.add(lines.location(), "the file has no " + content, "");
      }
    }
    errors.throwIfAny();
  }

  int size() {
    return matches.size();
  }

  /** Returns a word, or "" past the last. */
  String get(int index) {
    return index < size() ? matches.get(index).group() : "";
  }

  /** Returns the text from a word to the last. */
  String from(int index) {
    return line.text().substring(matches.get(index).start(), matches.get(size() - 1).end());
  }

  InputException error(int index, String cause, String hint) {
    int column = index < size() ? matches.get(index).start() : matches.get(size() - 1).end();
    return new InputException(new Diagnostic(line.at(column), cause, hint));
  }

  /** Returns the net that has a name, which is all or part of a word. */
  int net(int index, String name, Netlist netlist) {
    int net = netlist.find(name);
    if (net < 0) {
      throw error(
          index, "the netlist has no net " + Diagnostic.quote(name), netlist.nearNames(name));
    }
    return net;
  }
}
