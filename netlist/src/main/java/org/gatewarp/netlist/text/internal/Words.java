package org.gatewarp.netlist.text.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.Tokens;

/** The blank-separated words of a line, for every format that is no more than that. */
public final class Words {
  private final Location line;
  private final List<String> words = new ArrayList<>();
  private final IntArrayList starts = new IntArrayList();

  /** Splits a line, up to a word that starts with {@code #}. */
  public Words(Location line) {
    this.line = line;
    scan(
        line.text(),
        (word, start) -> {
          words.add(word);
          starts.add(start);
        });
    int comment =
        IntStream.range(0, words.size())
            .filter(i -> words.get(i).startsWith("#"))
            .findFirst()
            .orElse(words.size());
    words.subList(comment, words.size()).clear();
  }

  /** Returns all the words of a text, in which {@code #} means nothing. */
  public static List<String> of(String text) {
    List<String> all = new ArrayList<>();
    scan(text, (word, start) -> all.add(word));
    return all;
  }

  private static void scan(String text, ObjIntConsumer<String> receiver) {
    int start = Tokens.endOfRun(text, 0, c -> c <= ' ');
    while (start < text.length()) {
      int end = Tokens.endOfRun(text, start, c -> c > ' ');
      receiver.accept(text.substring(start, end), start);
      start = Tokens.endOfRun(text, end, c -> c <= ' ');
    }
  }

  /** Calls a reader with each line that is not blank or a comment, and throws all their errors. */
  public static void forEachLine(Path file, String content, Consumer<Words> reader) {
    Diagnostics errors = new Diagnostics();
    boolean any = false;
    try (LineReader lines = LineReader.open(file, BenchReader.MAX_BYTES)) {
      while (lines.next() != null) {
        Words words = new Words(lines.location());
        try {
          if (words.size() > 0 && !words.get(0).startsWith("*")) {
            any = true;
            reader.accept(words);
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

  public int size() {
    return words.size();
  }

  /** Returns a word, or "" past the last. */
  public String get(int index) {
    return index < size() ? words.get(index) : "";
  }

  private int end() {
    return starts.get(size() - 1) + get(size() - 1).length();
  }

  /** Returns the text from a word to the last. */
  public String from(int index) {
    return line.text().substring(starts.get(index), end());
  }

  /** Returns an error at a word, or past the last. */
  public InputException error(int index, String cause, String hint) {
    return new InputException(
        new Diagnostic(line.at(index < size() ? starts.get(index) : end()), cause, hint));
  }

  /** Returns the net that has a name, which is all or part of a word. */
  public int net(int index, String name, Netlist netlist) {
    int net = netlist.find(name);
    if (net < 0) {
      throw error(
          index, "the netlist has no net " + Diagnostic.quote(name), netlist.nearNames(name));
    }
    return net;
  }
}
