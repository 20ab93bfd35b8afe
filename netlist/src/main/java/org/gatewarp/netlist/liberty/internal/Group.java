package org.gatewarp.netlist.liberty.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.Location;

/** A group of a Liberty file, with its attributes and those of its groups that matter. */
public record Group(
    String type,
    List<String> names,
    Location where,
    Map<String, String> attributes,
    List<Group> groups) {
  public static Group empty(String type, List<String> names, Location where) {
    return new Group(type, names, where, new HashMap<>(), new ArrayList<>());
  }

  public String get(String attribute, String otherwise) {
    return attributes.getOrDefault(attribute, otherwise);
  }

  public boolean has(String attribute) {
    return attributes.containsKey(attribute);
  }

  public Stream<Group> all(String... types) {
    return groups.stream().filter(group -> Arrays.asList(types).contains(group.type));
  }
}
