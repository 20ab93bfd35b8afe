package org.gatewarp.simulator.checkpoint;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.zip.CRC32C;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Saves checkpoints in a folder. The journal only grows, and the state is replaced by a rename once
 * both are on the disk, so a crash or a full disk leaves the last checkpoint as it was.
 */
@API(status = API.Status.INTERNAL)
public final class CheckpointWriter implements AutoCloseable {
  private final Path folder;
  private final RunIdentity identity;
  private final Duration interval;
  private final FileChannel journal;
  private CRC32C sum = new CRC32C();
  private long savedAt = System.nanoTime();

  private CheckpointWriter(
      Path folder, RunIdentity identity, Duration interval, FileChannel journal) {
    this.folder = folder;
    this.identity = identity;
    this.interval = interval;
    this.journal = journal;
  }

  /**
   * Opens a folder for a run.
   *
   * @param resumed the folder whose checkpoint the run goes on from, which may be the same one
   * @throws InputException if the folder holds anything else that would be lost
   */
  public static CheckpointWriter open(
      Path folder, RunIdentity identity, Duration interval, @Nullable Path resumed) {
    CheckpointWriter writer;
    try {
      Files.createDirectories(folder);
      Path file = folder.resolve(Checkpoint.JOURNAL);
      FileChannel journal =
          FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      writer = new CheckpointWriter(folder, identity, interval, journal);
    } catch (IOException e) {
      throw new InputException("cannot save checkpoints in " + folder + ": " + Causes.of(e));
    }
    try {
      writer.begin(resumed);
      return writer;
    } catch (IOException e) {
      writer.close();
      throw RunFailedException.writing("a checkpoint in " + folder, e);
    } catch (RuntimeException e) {
      writer.close();
      throw e;
    }
  }

  private void begin(@Nullable Path resumed) throws IOException {
    if (journal.tryLock() == null) {
      throw new InputException("another run is saving checkpoints in " + folder);
    }
    if (resumed != null && Files.isSameFile(resumed, folder)) {
      Checkpoint last = Checkpoint.readState(folder);
      sum = last.sumJournal(folder);
      journal.truncate(last.journalLength()).position(last.journalLength());
      return;
    }
    Path state = folder.resolve(Checkpoint.STATE);
    if (Files.exists(state) && !Checkpoint.readState(folder).complete()) {
      throw new InputException(
          new Diagnostic(
              null,
              folder + " holds the checkpoint of an unfinished run",
              "add --resume " + folder + " to go on with it, or remove the folder"));
    }
    Files.deleteIfExists(state);
    journal.truncate(0);
    if (resumed != null) {
      Checkpoint last = Checkpoint.readState(resumed);
      last.replay(resumed, this::append);
      save(last.snapshot(), last.complete(), last.counts());
    }
  }

  /** Whether the interval has passed since the last checkpoint. */
  public boolean isDue() {
    return Duration.ofNanos(System.nanoTime() - savedAt).compareTo(interval) >= 0;
  }

  /** Adds an epoch's results to the journal. They count once a later {@link #save} succeeds. */
  public void append(Results results, int cycles) {
    ByteBuffer entry = Checkpoint.entry(results, cycles);
    sum.update(entry.duplicate());
    try {
      writeAll(journal, entry);
    } catch (IOException e) {
      throw RunFailedException.writing("a checkpoint in " + folder, e);
    }
  }

  /** Saves the state that follows the results appended so far. */
  public void save(Snapshot snapshot, boolean complete) {
    save(snapshot, complete, new long[0]);
  }

  /** Saves that state with the counts up to it. */
  public void save(Snapshot snapshot, boolean complete, long[] counts) {
    Path draft = folder.resolve(Checkpoint.STATE + ".part");
    try {
      journal.force(false);
      Checkpoint checkpoint =
          new Checkpoint(
              identity, snapshot, complete, journal.position(), (int) sum.getValue(), counts);
      Files.deleteIfExists(draft);
      try (FileChannel out =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        writeAll(out, ByteBuffer.wrap(checkpoint.encode()));
        out.force(false);
      }
      Files.move(draft, folder.resolve(Checkpoint.STATE), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw RunFailedException.writing("a checkpoint in " + folder, e);
    }
    savedAt = System.nanoTime();
  }

  private static void writeAll(FileChannel out, ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      out.write(bytes);
    }
  }

  @Override
  public void close() {
    try {
      journal.close();
    } catch (IOException e) {
      throw RunFailedException.writing("a checkpoint in " + folder, e);
    }
  }
}
