package org.gatewarp.netlist.bench;

import java.util.List;
import java.util.regex.Pattern;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;

/** Recognises a file that is something else, so that it gets one error and not a screenful. */
final class OtherFormats {
  private record Format(Pattern line, String name, String hint) {
    Format(String line, String name, String hint) {
      this(Pattern.compile(line, Pattern.CASE_INSENSITIVE), name, hint);
    }
  }

  private static final String CONVERT = "the name tells the format, so end it in .v or .blif";
  private static final List<Format> FORMATS =
      List.of(
          new Format("^PK\\x03\\x04", "a zip archive", "unpack it first; only gzip is read as is"),
          new Format("[\\x00-\\x08]", "a binary file", ""),
          new Format(
              "^\\s*(<!doctype|<html|<head|<\\?xml|<body|404\\b)",
              "a web page",
              "a download may have saved an error page; fetch the raw file"),
          new Format("^\\s*(module\\s|`timescale|`include|`define)", "Verilog", CONVERT),
          new Format("^\\s*\\.(model|inputs)\\s", "BLIF", CONVERT),
          new Format(
              "^version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"));

  private OtherFormats() {}

  /** Throws if a line that is no .bench statement gives away another format. */
  static void reject(Location line) {
    for (Format format : FORMATS) {
      if (format.line.matcher(line.text()).find()) {
        String cause = "this is " + format.name + ", not a .bench netlist";
        throw new InputException(new Diagnostic(line, cause, format.hint));
      }
    }
  }
}
