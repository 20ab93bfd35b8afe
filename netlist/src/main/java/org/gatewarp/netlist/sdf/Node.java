package org.gatewarp.netlist.sdf;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.Tokens;

/** A word of an SDF file, or a list of nodes in parentheses. */
record Node(String word, List<Node> items) {
  /** Reads up to and including the parenthesis that ends a list whose first word has been read. */
  static Node rest(Tokens tokens, List<Node> first) {
    List<Node> items = new ArrayList<>(first);
    while (!tokens.accept(")")) {
      items.add(
          tokens.accept("(")
              ? tokens.nested(() -> rest(tokens, List.of()))
              : new Node(tokens.take("')'"), List.of()));
    }
    return new Node("", items);
  }

  boolean isList() {
    return word.isEmpty();
  }

  /** Returns the first word of a list in capitals, or "". */
  String keyword() {
    return items.isEmpty() ? "" : items.get(0).word.toUpperCase(Locale.ROOT);
  }

  Node get(int index) {
    if (index < 0 || index >= items.size()) {
      throw new InputException("this entry is incomplete");
    }
    return items.get(index);
  }

  Node last() {
    return get(items.size() - 1);
  }

  /** Returns the items from one index up to another as text. */
  String text(int from, int to) {
    return items.stream()
        .limit(to)
        .skip(from)
        .map(item -> item.isList() ? "(" + item.text(0, item.items.size()) + ")" : item.word)
        .collect(Collectors.joining(" "));
  }
}
