package org.gatewarp.netlist.liberty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.Location;

/** A group of a Liberty file, with its attributes and those of its groups that matter. */
record Group(
    String type,
    List<String> names,
    Location where,
    Map<String, String> attributes,
    List<Group> groups) {
  static Group empty(String type, List<String> names, Location where) {
    return new Group(type, names, where, new HashMap<>(), new ArrayList<>());
  }

  String get(String attribute, String otherwise) {
    return attributes.getOrDefault(attribute, otherwise);
  }

  boolean has(String attribute) {
    return attributes.containsKey(attribute);
  }

  Stream<Group> all(String... types) {
    return groups.stream().filter(group -> Arrays.asList(types).contains(group.type));
  }
}
