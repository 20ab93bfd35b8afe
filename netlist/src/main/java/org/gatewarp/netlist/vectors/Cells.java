package org.gatewarp.netlist.vectors;

import java.util.ArrayList;
import java.util.List;
import org.gatewarp.netlist.Logic;

/** Splits a line at blanks, commas and semicolons, as people and spreadsheets write them. */
final class Cells {
  /** A cell's text, without quotes, and its index in the line. */
  record Cell(String text, int index) {}

  private Cells() {}

  /** Returns the cells that are not empty, up to any comment. */
  static List<Cell> split(String line) {
    List<Cell> cells = new ArrayList<>();
    int index = 0;
    while (index < line.length()) {
      if (isSeparator(line.charAt(index))) {
        index++;
        continue;
      }
      if (startsComment(line, index, true)) {
        break;
      }
      int start = index;
      boolean values = true;
      while (index < line.length()
          && !isSeparator(line.charAt(index))
          && !startsComment(line, index, values)) {
        values &= Logic.parse(line.charAt(index++)) >= 0;
      }
      cells.add(new Cell(line.substring(start, index), start));
    }
    return cells;
  }

  /** Returns the index of an empty field that has values on both sides, or -1. */
  static int gap(String line, List<Cell> cells) {
    for (int i = 1; i < cells.size(); i++) {
      int delimiters = 0;
      Cell before = cells.get(i - 1);
      for (int at = before.index + before.text.length(); at < cells.get(i).index; at++) {
        if ((line.charAt(at) == ',' || line.charAt(at) == ';') && ++delimiters == 2) {
          return at;
        }
      }
    }
    return -1;
  }

  private static boolean isSeparator(char c) {
    return " \t,;|\"'".indexOf(c) >= 0;
  }

  /** A name may hold slashes and stars, so inside a cell they start a comment only after values. */
  private static boolean startsComment(String line, int index, boolean outsideName) {
    char c = line.charAt(index);
    return c == '#' || (outsideName && (c == '*' || line.startsWith("//", index)));
  }
}
