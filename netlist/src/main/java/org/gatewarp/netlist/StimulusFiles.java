package org.gatewarp.netlist;

import java.nio.file.Path;
import java.util.Arrays;
import org.gatewarp.netlist.vectors.VectorFile;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.netlist.vectors.internal.DumpRows;
import org.gatewarp.netlist.vectors.internal.DumpVectors;
import org.gatewarp.netlist.vectors.internal.Moving;

/** The stimuli that come from files, and what all of them have in common. */
final class StimulusFiles {
  private StimulusFiles() {}

  /** Tells a dump from a file of vectors by its contents. */
  static Stimulus vectors(Path file) {
    return DumpRows.isDump(file) ? sampled(file, "") : new VectorFile(file);
  }

  static Stimulus sampled(Path dump, String scope) {
    return new DumpVectors(dump, scope);
  }

  static Stimulus replayed(Path dump, String scope) {
    return new DumpReplay(dump, scope);
  }

  /** Hashes all that a reader gives: its vectors, and any changes between them. */
  static String digest(Stimulus.Reader reader, int inputs) {
    Fingerprint fingerprint = new Fingerprint();
    byte[] row = new byte[inputs];
    Moving moving = reader instanceof Moving own ? own : null;
    if (moving != null) {
      moving.follow(Integer.MAX_VALUE);
    }
    while (reader.next(row, 0)) {
      fingerprint.add(row);
      Arrays.stream(moving == null ? new long[0] : moving.moves()).forEach(fingerprint::add);
    }
    return fingerprint.hex();
  }
}
