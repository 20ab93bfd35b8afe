package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.Locale;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/**
 * A command's surroundings: its backend, and its streams. Results go to one, all else to the other.
 */
final class Streams {
  private final InputStream in;
  private final OutputStream results;
  private final PrintWriter out;
  private final PrintWriter err;

  private final Backend backend;

  Streams(InputStream in, OutputStream results, OutputStream messages, Backend backend) {
    this.backend = backend;
    this.in = in;
    this.results = new BufferedOutputStream(results, 1 << 16);
    out = new PrintWriter(this.results, false, UTF_8);
    err = new PrintWriter(messages, true, UTF_8);
  }

  Backend backend() {
    return backend;
  }

  InputStream in() {
    return in;
  }

  /** Returns standard output as bytes. */
  OutputStream results() {
    return results;
  }

  PrintWriter out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  /** Prints a line of results, with numbers in the same form everywhere. */
  @com.google.errorprone.annotations.FormatMethod
  void print(String format, Object... values) {
    out.println(String.format(Locale.ROOT, format, values));
  }

  void say(String line) {
    err.println(line);
  }

  void warn(String cause) {
    say("gatewarp: warning: " + cause);
  }

  void flush() {
    if (out.checkError()) {
      throw new RunFailedException("cannot write standard output");
    }
  }

  /** Returns streams that read nothing and print nowhere. */
  static Streams silent() {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return new Streams(InputStream.nullInputStream(), nowhere, nowhere, Backend.LOCAL);
  }
}
