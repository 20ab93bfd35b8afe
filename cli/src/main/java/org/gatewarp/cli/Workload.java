package org.gatewarp.cli;

import java.io.File;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.study.Experiment;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Something that a study can run: a netlist or a model, with its options. */
interface Workload {
  /** Fails if the options are at odds. */
  void check();

  /** Returns a digest of the files that the options name, given how a netlist's is made. */
  String fingerprint(Resources resources, Function<Netlist, String> digest);

  /** Runs with the engine that the options name, or else with the sequential one. */
  Experiment.Outcome run(Resources resources, boolean baseline);

  EngineChoice choice();

  default WorkerOptions workers() {
    return choice().workerOptions();
  }

  /** Returns the words that run it, before its options. */
  String command();

  /** Returns the names of the options that choose the engine, and so cannot change the results. */
  Set<String> engineOptions();

  /** What a study keeps from one run to the next. */
  interface Resources {
    Netlist netlist(NetlistOptions source);

    WorkerPool pool(WorkerOptions options, int size);
  }

  /**
   * Returns a fresh set of options for a subject and what follows: a model's if that names one and
   * no file.
   */
  static Workload forWords(List<String> words) {
    String subject = words.isEmpty() ? "" : words.get(0);
    boolean mayBeClass =
        words.stream().anyMatch(word -> word.startsWith(ClassPath.OPTION))
            && subject.matches("([\\w$]+\\.)*[A-Z][\\w$]*");
    return (mayBeClass || ModelOptions.isOurs(subject)) && !new File(subject).isFile()
        ? new ModelOptions()
        : new RunOptions();
  }

  /** Parses a subject and its options. */
  static Workload parse(List<String> words) {
    Workload options = forWords(words);
    try {
      Converters.configure(new CommandLine(options))
          .setExpandAtFiles(false)
          .parseArgs(words.toArray(new String[0]));
    } catch (ParameterException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
    return options;
  }
}
