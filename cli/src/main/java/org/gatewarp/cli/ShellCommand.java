package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.concurrent.Callable;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.verify.Session;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code gatewarp shell}. */
@Command(
    description =
        "Step through a run: look at nets, force them, clone it, go back. It reads commands from a"
            + " terminal or from standard input; try help.",
    footer = {
      "  printf 'until wraps 1\\nprint q\\n' |",
      "    gatewarp shell examples/counter.bench --vectors examples/counter.vec"
    })
final class ShellCommand extends Subcommand implements Callable<Integer> {

  @Mixin private NetlistOptions source;
  @Mixin private StimulusOptions stimulus;

  @Override
  public Integer call() throws IOException {
    Netlist netlist = stimulus.read(source, streams);
    try (Session session =
        new Session(netlist, stimulus.stimulus(), stimulus.period(netlist), stimulus.init())) {
      Shell shell = new Shell(session, netlist, streams);
      if (Progress.hasTerminal() && Progress.hasConsole()) {
        converse(shell, session);
      } else {
        runScript(shell);
      }
    }
    return 0;
  }

  /** A script stops at its first error. */
  private void runScript(Shell shell) throws IOException {
    BufferedReader script = new BufferedReader(new InputStreamReader(streams.in(), UTF_8));
    int number = 1;
    for (String line = script.readLine();
        line != null;
        line = shell.isOver() ? null : script.readLine()) {
      try {
        shell.execute(line);
      } catch (InputException e) {
        Diagnostics errors = new Diagnostics();
        errors.add(e, new Location("standard input", number, 1, line));
        errors.throwIfAny();
      }
      number++;
    }
  }

  private void converse(Shell shell, Session session) throws IOException {
    try (Terminal terminal = TerminalBuilder.builder().system(true).build()) {
      org.jline.reader.LineReader reader =
          LineReaderBuilder.builder()
              .terminal(terminal)
              .option(org.jline.reader.LineReader.Option.DISABLE_EVENT_EXPANSION, true)
              .completer(
                  (unused, line, found) ->
                      shell.completions(line.words().get(0), line.wordIndex()).stream()
                          .filter(word -> word.startsWith(line.word()))
                          .forEach(word -> found.add(new Candidate(word))))
              .build();
      terminal.handle(Terminal.Signal.INT, signal -> session.pause());
      while (!shell.isOver()) {
        try {
          shell.execute(reader.readLine(shell.prompt()));
        } catch (InputException e) {
          streams.say(String.valueOf(e.getMessage()));
        } catch (UserInterruptException e) {
          streams.say("type quit, or Ctrl-D, to leave");
        } catch (EndOfFileException e) {
          return;
        }
      }
    }
  }
}
