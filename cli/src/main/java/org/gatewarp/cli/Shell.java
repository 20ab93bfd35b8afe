package org.gatewarp.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.text.internal.Words;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.verify.Session;

/** The commands of {@code gatewarp shell}. */
final class Shell {
  private static final int MOST_DIFFERENCES = 40;

  private final Session session;
  private final Netlist netlist;
  private final Streams streams;
  private final Map<String, Verb> verbs = new LinkedHashMap<>();
  private boolean over;

  /** A command: what follows its name, as a pattern and in words, and what it does. */
  private record Verb(String form, String usage, String help, Consumer<List<String>> action) {}

  Shell(Session session, Netlist netlist, Streams streams) {
    this.session = session;
    this.netlist = netlist;
    this.streams = streams;
    addMoves();
    addProbes();
    addVersionVerbs();
    add(
        "help",
        "",
        "",
        "show this",
        words ->
            verbs.forEach(
                (name, verb) -> streams.print("%-18s %s", name + " " + verb.usage, verb.help)));
    add("quit", "", "", "leave", words -> over = true);
  }

  private void addMoves() {
    String count = "\\d{1,17}";
    add(
        "step",
        "(" + count + ")?",
        "[N]",
        "run one cycle, or N",
        words -> advance(session.cycle() + (words.isEmpty() ? 1 : Long.parseLong(words.get(0)))));
    add(
        "run",
        "(" + count + ")?",
        "[CYCLE]",
        "run until CYCLE is next, or to the end; Ctrl-C pauses",
        words -> advance(words.isEmpty() ? Long.MAX_VALUE : Long.parseLong(words.get(0))));
    add("until", "\\S+ [01x]+", "NET BITS", "run until a net or a bus has a value", this::until);
    add(
        "back",
        count,
        "CYCLE",
        "go back until CYCLE is next, and forget later actions",
        this::back);
  }

  private void addProbes() {
    add(
        "print",
        ".+",
        "NET...",
        "show nets or buses at the end of the last cycle",
        words -> words.forEach(net -> streams.print("%s = %s", net, session.bits(net))));
    add(
        "why",
        "\\S+",
        "NET",
        "explain its value: where an x came from, or the path of its last change",
        words -> session.why(words.get(0)).forEach(streams.out()::println));
    add(
        "outputs",
        "",
        "",
        "show the outputs",
        words ->
            streams.print(
                "%s",
                netlist.outputNames().stream().map(session::bits).collect(Collectors.joining())));
    add(
        "force",
        "\\S+ [01x]",
        "NET 0|1|x",
        "hold a net from the next cycle on",
        words ->
            session.apply(
                Intervention.Action.force(Logic.parse(words.get(1).charAt(0))), words.get(0)));
    add(
        "release",
        "\\S+",
        "NET",
        "let it go again",
        words -> session.apply(Intervention.Action.RELEASE, words.get(0)));
    add(
        "flip",
        "\\S+",
        "FLIPFLOP",
        "invert what it captures at the next edge",
        words -> session.apply(Intervention.Action.FLIP, words.get(0)));
  }

  private void addVersionVerbs() {
    add(
        "clone",
        "\\S+",
        "NAME",
        "clone this version, and switch to the clone",
        words -> session.cloneAs(words.get(0)));
    add("switch", "\\S+", "NAME", "switch to a version", words -> session.switchTo(words.get(0)));
    add("drop", "\\S+", "NAME", "drop a clone", words -> session.drop(words.get(0)));
    add(
        "versions",
        "",
        "",
        "list the versions",
        words ->
            session
                .versions()
                .forEach(
                    name ->
                        streams.print("%s %s", name.equals(session.current()) ? "*" : " ", name)));
    add(
        "diff",
        "\\S+",
        "NAME",
        "list the nets that differ from another version's",
        words -> diff(words.get(0)));
  }

  private void add(
      String name, String form, String usage, String help, Consumer<List<String>> action) {
    verbs.put(name, new Verb(form, usage, help, action));
  }

  boolean isOver() {
    return over;
  }

  String prompt() {
    return Diagnostic.printable(session.current()) + "@" + session.cycle() + "> ";
  }

  /** Returns what may be typed as the word with this index, after a command's name. */
  List<String> completions(String verb, int index) {
    if (index == 0) {
      return List.copyOf(verbs.keySet());
    }
    return Set.of("switch", "drop", "diff").contains(verb)
        ? session.versions()
        : netlist.signals().stream().map(Annotations.Signal::path).toList();
  }

  /** Carries out a line, and throws {@link InputException} if it is wrong. */
  void execute(String line) {
    List<String> words = Words.of(line).stream().takeWhile(word -> !word.startsWith("#")).toList();
    if (words.isEmpty()) {
      return;
    }
    Verb verb = verbs.get(words.get(0).equals("exit") ? "quit" : words.get(0));
    if (verb == null) {
      String near = Spelling.hint(words.get(0), verbs.keySet().stream());
      throw new InputException(
          new Diagnostic(
              null,
              "unknown command " + Diagnostic.quote(words.get(0)),
              near.isEmpty() ? "try help" : near));
    }
    List<String> operands = words.subList(1, words.size());
    Usage.reject(
        !String.join(" ", operands).matches(verb.form),
        "expected " + words.get(0) + " " + verb.usage);
    verb.action.accept(operands);
    streams.flush();
  }

  private void advance(long cycle) {
    Usage.reject(cycle < session.cycle(), "cycle " + cycle + " is past; use back");
    where(session.runTo(cycle));
  }

  private void until(List<String> words) {
    int width = session.bits(words.get(0)).length();
    Usage.reject(width != words.get(1).length(), words.get(0) + " has " + width + " bits");
    where(session.runUntil(now -> now.bits(words.get(0)).equals(words.get(1))));
  }

  private void back(List<String> words) {
    session.rewind(Long.parseLong(words.get(0)));
    where(true);
  }

  private void where(boolean arrived) {
    streams.print("%s cycle %d", arrived ? "at" : "stopped at", session.cycle());
  }

  private void diff(String other) {
    List<String> nets = session.differences(other);
    nets.stream()
        .limit(MOST_DIFFERENCES)
        .forEach(
            net ->
                streams.print("%s = %s, not %s", net, session.bits(net), session.bits(net, other)));
    streams.print("%d nets differ", nets.size());
  }
}
