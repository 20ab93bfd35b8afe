package org.gatewarp.cli;

import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;

/** Writes statistics files. */
final class Json {
  private Json() {}

  static void write(Map<String, ?> values, Writer out) throws IOException {
    out.write(new GsonBuilder().setPrettyPrinting().create().toJson(values) + "\n");
  }
}
