package org.gatewarp.netlist;

import java.util.List;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** Finds the bits of a bus by their names: {@code a[0]}, {@code a_0} or {@code a0}. */
@API(status = API.Status.INTERNAL)
public final class Buses {
  private Buses() {}

  /** Returns the places of a bus's bits in a list, lowest index first, or of the name itself. */
  public static int[] find(String bus, List<String> names) {
    int itself = names.indexOf(bus);
    if (itself >= 0) {
      return new int[] {itself};
    }
    for (String suffix : List.of("\\[(-?\\d{1,9})]", "_(\\d{1,9})_?", "(\\d{1,9})")) {
      Pattern bit = Pattern.compile(Pattern.quote(bus) + suffix);
      TreeMap<Integer, Integer> places = new TreeMap<>();
      for (int place = 0; place < names.size(); place++) {
        Matcher matcher = names.get(place).startsWith(bus) ? bit.matcher(names.get(place)) : null;
        if (matcher != null && matcher.matches()) {
          places.put(Integer.valueOf(matcher.group(1)), place);
        }
      }
      if (!places.isEmpty()) {
        return places.values().stream().mapToInt(Integer::intValue).toArray();
      }
    }
    return new int[0];
  }
}
