package org.gatewarp.netlist.sdf;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/**
 * Streams an SDF file's delays and timing checks onto a design. A thread of its own parses the
 * file, from before the design is there, and keeps a bounded number of entries ahead.
 */
@API(status = API.Status.INTERNAL)
public final class SdfReader implements AutoCloseable {
  private static final int BATCH = 1 << 10;
  private static final int BATCHES_AHEAD = 32;

  private final BlockingQueue<Batch> batches = new ArrayBlockingQueue<>(BATCHES_AHEAD);
  private final Path file;
  private final NetlistReader.Corner corner;
  private final Thread parser;
  private Batch filling = new Batch();

  /** Entries, each with its place in the file. */
  private static final class Batch {
    final SdfParser.Entry[] entries = new SdfParser.Entry[BATCH];
    final Location[] places = new Location[BATCH];
    int size;
    boolean isLast;
    @Nullable Throwable failure;
  }

  /** Starts on a file. Its errors wait for {@link #applyTo}. */
  public SdfReader(Path file, NetlistReader.Corner corner) {
    this.file = file;
    this.corner = corner;
    parser = new Thread(this::parse, "gatewarp-sdf");
    parser.setDaemon(true);
    parser.start();
  }

  /**
   * Annotates a design, and warns of whatever does not fit it or is not supported.
   *
   * @throws InputException if the file is malformed
   */
  public static void annotate(
      Design design, Path file, NetlistReader.Corner corner, Consumer<Diagnostic> warnings) {
    Omissions omissions = new Omissions();
    read(design, file, corner, omissions);
    omissions.report(warnings);
  }

  /** As {@link #annotate}, and leaves the warnings to the caller. */
  public static void read(
      Design design, Path file, NetlistReader.Corner corner, Omissions omissions) {
    try (SdfReader reader = new SdfReader(file, corner)) {
      reader.applyTo(design, omissions);
    }
  }

  /** Returns the module that a file's header names, or "". */
  public static String designOf(Path file) {
    try (SdfScanner scanner = new SdfScanner(file)) {
      return SdfParser.readDesign(scanner);
    }
  }

  private void parse() {
    try (SdfScanner scanner = new SdfScanner(file)) {
      int column = List.of(NetlistReader.Corner.values()).indexOf(corner);
      try {
        new SdfParser(scanner, column, entry -> add(entry, scanner.location())).readFile();
      } catch (InputException e) {
        throw Diagnostics.placed(e, scanner.location());
      }
    } catch (RuntimeException | Error e) {
      filling.failure = e;
    }
    filling.isLast = true;
    send();
  }

  private void add(SdfParser.Entry entry, Location place) {
    filling.entries[filling.size] = entry;
    filling.places[filling.size++] = place;
    if (filling.size == BATCH) {
      send();
      RunFailedException.throwIfInterrupted();
      filling = new Batch();
    }
  }

  private void send() {
    try {
      batches.put(filling);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Annotates a design.
   *
   * @return the conditions of checks that release 7d428a8 took to hold, as truth tables
   */
  public List<long[]> applyTo(Design design, Omissions omissions) {
    SdfEntries target = new SdfEntries(design, omissions);
    apply(new SdfFile(file, null, ""), target);
    return target.finish();
  }

  /**
   * As {@link #applyTo}, for some files in turn, each of which a reader has started on. Without
   * any, the design gets its models' own paths and checks.
   */
  public static List<long[]> applyAll(
      List<SdfFile> files, List<SdfReader> readers, Design design, Omissions omissions) {
    SdfEntries target = new SdfEntries(design, omissions);
    for (int i = 0; i < files.size(); i++) {
      long before = target.matched();
      SdfReader reader = readers.get(i);
      SdfFile file = files.get(i);
      Diagnostics.reading(file.file(), () -> reader.apply(file, target));
      if (target.matched() <= before) {
        design.noteIdle(file);
      }
    }
    return target.finish();
  }

  private void apply(SdfFile aimed, SdfEntries target) {
    target.aim(aimed);
    Batch batch;
    do {
      batch = take();
      apply(batch, target);
    } while (!batch.isLast);
    if (batch.failure instanceof Error error) {
      throw error;
    }
    if (batch.failure instanceof RuntimeException exception) {
      throw exception;
    }
    while (aimed.instance() == null && !target.repeats.isEmpty()) {
      try (SdfReader again = new SdfReader(file, corner)) {
        again.apply(new SdfFile(file, target.repeats.remove(0), ""), target);
      }
    }
  }

  private static void apply(Batch batch, SdfEntries target) {
    for (int i = 0; i < batch.size; i++) {
      try {
        target.place = batch.places[i];
        batch.entries[i].applyTo(target);
      } catch (InputException e) {
        throw Diagnostics.placed(e, batch.places[i]);
      }
    }
  }

  private Batch take() {
    try {
      return batches.take();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RunFailedException("interrupted while reading the SDF file", e);
    }
  }

  /** Stops the parser, if it is still at work. */
  @Override
  public void close() {
    parser.interrupt();
  }
}
