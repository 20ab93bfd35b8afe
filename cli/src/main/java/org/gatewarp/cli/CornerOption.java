package org.gatewarp.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * One {@code --corner NAME=SDF[:min|typ|max]} of {@code signoff}. {@code values} is "" unless it is
 * given.
 */
record CornerOption(String name, Path sdf, String values) {
  /** The name becomes a folder's. */
  private static final Pattern FORM =
      Pattern.compile("(?s)(\\w[\\w.+-]{0,99})=(.+?)(?::(?i)(min|typ|max))?");

  static CornerOption parse(String text) {
    Matcher parts = FORM.matcher(text);
    Usage.reject(
        !parts.matches(),
        "expected NAME=SDF or NAME=SDF:min|typ|max, with a name of letters and digits, not "
            + Diagnostic.quote(text));
    return new CornerOption(
        parts.group(1), Path.of(parts.group(2)), Objects.requireNonNullElse(parts.group(3), ""));
  }

  /**
   * Returns the options that give another command its delays, with the file aimed at an instance or
   * with null not.
   */
  List<String> words(@Nullable String instance) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "--sdf",
                instance == null || instance.isEmpty() ? sdf.toString() : instance + "=" + sdf));
    words.addAll(values.isEmpty() ? List.of() : List.of("--sdf-corner", values));
    return words;
  }

  NetlistReader.Corner triplets() {
    return values.isEmpty()
        ? NetlistReader.Corner.TYP
        : NetlistReader.Corner.valueOf(values.toUpperCase(Locale.ROOT));
  }
}
