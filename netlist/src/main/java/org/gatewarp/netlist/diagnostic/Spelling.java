package org.gatewarp.netlist.diagnostic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** Suggests what a misspelt name may have meant. */
@API(status = API.Status.INTERNAL)
public final class Spelling {
  private static final int MOST_EDITS = 2;
  private static final int MOST_SUGGESTIONS = 3;
  private static final int LONGEST_NAME = 200;

  private Spelling() {}

  /** Returns a hint with the nearest candidates, or an empty string if none is near. */
  public static String hint(String name, Stream<String> candidates) {
    if (name.length() > LONGEST_NAME) {
      return "";
    }
    String wanted = name.toLowerCase(Locale.ROOT);
    TreeMap<Integer, List<String>> byDistance = new TreeMap<>();
    candidates
        .filter(candidate -> Math.abs(candidate.length() - name.length()) <= MOST_EDITS)
        .forEach(
            candidate -> {
              int edits = distance(wanted, candidate.toLowerCase(Locale.ROOT));
              if (edits <= MOST_EDITS && edits < name.length()) {
                byDistance.computeIfAbsent(edits, unused -> new ArrayList<>()).add(candidate);
              }
            });
    return byDistance.isEmpty()
        ? ""
        : byDistance.firstEntry().getValue().stream()
            .limit(MOST_SUGGESTIONS)
            .collect(Collectors.joining(" or ", "did you mean ", "?"));
  }

  private static int distance(String from, String to) {
    int[] row = new int[to.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replace = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replace, Math.min(row[j], diagonal) + 1);
      }
    }
    return row[to.length()];
  }
}
