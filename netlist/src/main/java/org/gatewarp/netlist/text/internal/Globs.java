package org.gatewarp.netlist.text.internal;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Patterns of names, in which {@code *} and {@code ?} are wildcards. */
public final class Globs {
  private Globs() {}

  /** Returns a test of whether a name matches any of some patterns. */
  public static Predicate<String> matcher(List<String> globs) {
    String any =
        globs.stream()
            .map(
                glob ->
                    Pattern.quote(glob).replaceAll("\\*+", "\\\\E.*\\\\Q").replace("?", "\\E.\\Q"))
            .collect(Collectors.joining("|"));
    return Pattern.compile(any).asMatchPredicate();
  }
}
