package org.gatewarp.netlist.diagnostic;

import org.jspecify.annotations.Nullable;

/**
 * One error or warning.
 *
 * @param location null where the cause has no place in a file
 * @param hint what to do about it; may be empty
 */
public record Diagnostic(@Nullable Location location, String cause, String hint) {
  private static final int LONGEST_QUOTE = 60;

  public Diagnostic(@Nullable Location location, String cause) {
    this(location, cause, "");
  }

  /** Returns a user's text in quotes, shortened if it is long. */
  public static String quote(String text) {
    return "'"
        + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
        + "'";
  }

  /** Blanks control characters, so that a file cannot steer the terminal. */
  public static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  /** Returns the text for a warning. */
  public String asWarning() {
    return render("warning: ");
  }

  @Override
  public String toString() {
    return render("");
  }

  private String render(String label) {
    String said = label + printable(cause);
    String text = location == null ? said : location + ": " + said + "\n" + location.excerpt();
    return hint.isEmpty() ? text : text + "\n  hint: " + printable(hint);
  }
}
