package org.gatewarp.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/**
 * What {@code sweep} and {@code tune} share. {@link Main} mixes in the {@link Workload}'s options.
 */
abstract class StudyCommand extends Subcommand {
  /** The options that were given as comma lists; filled by {@link Grid.Splitter}. */
  final Map<String, List<String>> lists = new LinkedHashMap<>();

  @Spec CommandSpec command;
}
