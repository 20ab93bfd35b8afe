package org.gatewarp.netlist.text.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** Words as a POSIX shell quotes them. */
public final class ShellWords {
  private ShellWords() {}

  /** Returns words as a shell must be given them. */
  public static String join(List<String> words) {
    return words.stream()
        .map(word -> word.matches("[\\w./:,+%=-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }

  /** The reverse, which also takes double quotes and expands nothing. */
  public static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    StringBuilder word = null;
    char quote = ' ';
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (quote == ' ' && Character.isWhitespace(c)) {
        Optional.ofNullable(word).ifPresent(whole -> words.add(whole.toString()));
        word = null;
        continue;
      }
      word = word == null ? new StringBuilder() : word;
      if (quote == ' ' ? c == '\'' || c == '"' : c == quote) {
        quote = quote == ' ' ? c : ' ';
      } else {
        word.append(c == '\\' && quote != '\'' && at + 1 < text.length() ? text.charAt(++at) : c);
      }
    }
    if (quote != ' ') {
      throw new InputException("a quotation does not end in " + Diagnostic.quote(text));
    }
    Optional.ofNullable(word).ifPresent(whole -> words.add(whole.toString()));
    return words;
  }
}
