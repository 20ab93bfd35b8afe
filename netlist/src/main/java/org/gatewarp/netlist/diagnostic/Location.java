package org.gatewarp.netlist.diagnostic;

/**
 * A place in a text file.
 *
 * @param line from 1
 * @param column from 1
 * @param text the whole line
 */
public record Location(String file, long line, int column, String text) {
  private static final int CONTEXT = 60;

  /** Returns the same line at a character index, from 0. */
  public Location at(int index) {
    return new Location(file, line, index + 1, text);
  }

  /** Returns the line, cut down to the part around the column, above a caret. */
  String excerpt() {
    int index = Math.min(column - 1, text.length());
    int from = Math.max(0, index - CONTEXT);
    int to = Math.min(text.length(), index + CONTEXT);
    String lead = from > 0 ? "  ..." : "  ";
    String shown = lead + text.substring(from, to) + (to < text.length() ? "..." : "");
    return Diagnostic.printable(shown) + "\n" + " ".repeat(lead.length() + index - from) + "^";
  }

  @Override
  public String toString() {
    return file + ":" + line + ":" + column;
  }
}
