package org.gatewarp.netlist.vectors;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Logic;

/** Splits a line at blanks, commas and semicolons, as people and spreadsheets write them. */
final class Cells {
  /** A cell's text, without quotes, and its index in the line. */
  record Cell(String text, int index) {}

  /**
   * What a spreadsheet writes for a formula that failed, in several languages. It is no comment.
   */
  private static final Pattern FAILED_FORMULA =
      Pattern.compile(
          "#(N/?[AVDB]|N\\.A\\.|(REF|DIV/0|VALUE|NUM|NULL)!|NAME\\?)(?=$|[\\s,;|\"])|#([\\p{Lu}¡¿/0_.]{3,20}[!?]|#{2,40})(?=[,;"
              + "\t]\\s*\"?[01xXzZ#])");

  private Cells() {}

  /**
   * Returns all the fields of a line, up to any comment. Blanks as the delimiter leave none empty.
   */
  static List<Cell> fields(String line, char delimiter) {
    List<Cell> cells = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    boolean quoted = false;
    int start = 0;
    for (int index = 0; index <= line.length(); index++) {
      boolean last =
          index == line.length()
              || (!quoted
                  && (index == start || line.charAt(index - 1) <= ' ')
                  && startsComment(line, index, true));
      char symbol = last ? delimiter : line.charAt(index);
      quoted ^= symbol == '"';
      if (last || (!quoted && (symbol == delimiter || (delimiter == ' ' && symbol == '\t')))) {
        if (delimiter != ' ' || !text.isEmpty()) {
          cells.add(
              new Cell(
                  text.toString().strip().replaceFirst("^'(?=[01xzXZ_]+$)|^=(?=[01]+$)", ""),
                  start));
        }
        text.setLength(0);
        start = index + 1;
      } else if (symbol != '"') {
        text.append(symbol);
      }
      if (last) {
        break;
      }
    }
    return cells;
  }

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
    return (c == '#' && !FAILED_FORMULA.matcher(line).region(index, line.length()).lookingAt())
        || (outsideName && (c == '*' || line.startsWith("//", index)));
  }
}
