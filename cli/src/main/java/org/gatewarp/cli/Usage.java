package org.gatewarp.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Checks on a command line that picocli cannot make. */
final class Usage {
  private Usage() {}

  /** Fails with bad usage if a condition holds. */
  static void reject(boolean condition, String cause) {
    if (condition) {
      throw new InputException(cause);
    }
  }

  /** Fails if an option was given though it would do nothing. */
  static void noEffect(@Nullable Object value, String option, String circumstance) {
    if (value != null) {
      throw new IneffectiveOptionException(option, circumstance);
    }
  }

  /** Fails if any of some options was given. */
  static void noEffect(List<String> given, String circumstance) {
    given.forEach(option -> noEffect(option, option, circumstance));
  }

  /** Returns the names of the options of a group, and of the groups in it, that were given. */
  static List<String> given(CommandSpec group) {
    return group.options().stream()
        .filter(option -> !option.originalStringValues().isEmpty())
        .map(CommandLine.Model.OptionSpec::longestName)
        .toList();
  }

  /** Returns the names of all the options of a group. */
  static Set<String> optionsOf(Object group) {
    return CommandSpec.forAnnotatedObject(group).optionsMap().keySet();
  }

  /** Fails if a result would replace an input or another result. Null paths are passed over. */
  static void checkDistinct(List<@Nullable Path> inputs, List<@Nullable Path> results) {
    Set<Object> read =
        inputs.stream().filter(Objects::nonNull).map(Usage::identity).collect(Collectors.toSet());
    Set<Object> written = new HashSet<>();
    for (Path result : results) {
      if (result != null && (!Files.exists(result) || Files.isRegularFile(result))) {
        reject(read.contains(identity(result)), result + " is an input, and is not overwritten");
        reject(!written.add(identity(result)), result + " is named for two results");
      }
    }
  }

  /** Returns what is equal for all names of one file, whether it exists or not. */
  private static Object identity(Path file) {
    try {
      Object key =
          Files.exists(file)
              ? Files.readAttributes(file, BasicFileAttributes.class).fileKey()
              : null;
      return key != null ? key : file.toFile().getCanonicalFile();
    } catch (IOException e) {
      return file;
    }
  }

  /** Returns the words that gave a group its files, and those of its options that pass a test. */
  static List<String> words(CommandSpec group, Predicate<String> wanted) {
    List<String> words = new ArrayList<>();
    group.positionalParameters().forEach(files -> words.addAll(files.originalStringValues()));
    for (CommandLine.Model.OptionSpec option : group.options()) {
      for (String value :
          wanted.test(option.longestName()) ? option.originalStringValues() : List.<String>of()) {
        words.addAll(
            option.arity().max() == 0
                ? List.of(option.longestName())
                : List.of(option.longestName(), value));
      }
    }
    return words;
  }
}
