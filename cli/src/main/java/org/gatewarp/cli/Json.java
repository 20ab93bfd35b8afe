package org.gatewarp.cli;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import java.io.IOException;
import java.io.Writer;

/** Writes statistics files. */
final class Json {
  private Json() {}

  static void write(Object values, Writer out) throws IOException {
    out.write(
        new GsonBuilder().serializeNulls().setPrettyPrinting().create().toJson(values) + "\n");
  }

  /** Returns records as JSON, with their nulls, and with keys in lower case with underscores. */
  static JsonElement treeOf(Object value) {
    return new GsonBuilder()
        .serializeNulls()
        .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
        .create()
        .toJsonTree(value);
  }
}
