package org.gatewarp.simulator.checkpoint;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.zip.CRC32C;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.watch.internal.NetCounts;

/**
 * A folder's saved state. The results up to it are the first bytes of the journal beside it; the
 * layout of both files is in docs/formats.md.
 *
 * @param complete whether the run had reached the end of its stimulus
 * @param counts the {@link NetCounts} of a run that counted nets and kept no changes; else empty
 */
@API(status = API.Status.INTERNAL)
public record Checkpoint(
    RunIdentity identity,
    Snapshot snapshot,
    boolean complete,
    long journalLength,
    int journalSum,
    long[] counts) {
  /** Makes one without counts. */
  public Checkpoint(
      RunIdentity identity,
      Snapshot snapshot,
      boolean complete,
      long journalLength,
      int journalSum) {
    this(identity, snapshot, complete, journalLength, journalSum, new long[0]);
  }

  static final String STATE = "state";
  static final String JOURNAL = "journal";

  private static final String MAGIC = "gatewarp checkpoint";

  private static final int VERSION = 4;

  /**
   * Reads a folder's checkpoint, and checks its journal too.
   *
   * @throws InputException if there is none, or it is damaged
   */
  public static Checkpoint read(Path folder) {
    Checkpoint checkpoint = readState(folder);
    checkpoint.sumJournal(folder);
    return checkpoint;
  }

  static Checkpoint readState(Path folder) {
    Path file = folder.resolve(STATE);
    if (!Files.isRegularFile(file)) {
      throw new InputException("there is no checkpoint in " + folder);
    }
    try {
      byte[] bytes = Files.readAllBytes(file);
      int length = bytes.length - Integer.BYTES;
      if (length < 0 || sum(bytes, length) != ByteBuffer.wrap(bytes).getInt(length)) {
        throw damaged(file, "its checksum is wrong");
      }
      return parse(new DataInputStream(new ByteArrayInputStream(bytes, 0, length)), file);
    } catch (IOException e) {
      throw damaged(file, Causes.of(e));
    }
  }

  private static Checkpoint parse(DataInputStream in, Path file) throws IOException {
    if (!in.readUTF().equals(MAGIC)) {
      throw new InputException(file + " is not a checkpoint");
    }
    int version = in.readInt();
    if (version < 1 || version > VERSION) {
      throw new InputException(
          file
              + " has format version "
              + version
              + "; this release reads up to version "
              + VERSION);
    }
    RunIdentity identity =
        new RunIdentity(in.readUTF(), in.readUTF(), in.readLong(), in.readByte(), in.readBoolean());
    boolean complete = in.readBoolean();
    long journalLength = in.readLong();
    int journalSum = in.readInt();
    long[] counts = new long[version == 1 ? 0 : in.readInt()];
    for (int i = 0; i < counts.length; i++) {
      counts[i] = in.readLong();
    }
    return new Checkpoint(
        identity,
        new Snapshot(in.readLong(), in.readAllBytes()),
        complete,
        journalLength,
        journalSum,
        counts);
  }

  byte[] encode() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeUTF(MAGIC);
    out.writeInt(VERSION);
    out.writeUTF(identity.netlist());
    out.writeUTF(identity.stimulus());
    out.writeLong(identity.period());
    out.writeByte(identity.init());
    out.writeBoolean(identity.waves());
    out.writeBoolean(complete);
    out.writeLong(journalLength);
    out.writeInt(journalSum);
    out.writeInt(counts.length);
    for (long count : counts) {
      out.writeLong(count);
    }
    out.writeLong(snapshot.cycle());
    out.write(snapshot.values());
    out.writeInt(sum(bytes.toByteArray(), bytes.size()));
    return bytes.toByteArray();
  }

  /** Checks the journal, and returns its checksum so far, to be continued. */
  CRC32C sumJournal(Path folder) {
    Path file = folder.resolve(JOURNAL);
    CRC32C sum = new CRC32C();
    try (InputStream in = Files.newInputStream(file)) {
      for (long left = journalLength; left > 0; ) {
        byte[] block = in.readNBytes((int) Math.min(left, 1 << 16));
        if (block.length == 0) {
          throw damaged(file, "it is cut short");
        }
        sum.update(block);
        left -= block.length;
      }
    } catch (IOException e) {
      throw damaged(file, Causes.of(e));
    }
    if ((int) sum.getValue() != journalSum) {
      throw damaged(file, "its checksum is wrong");
    }
    return sum;
  }

  /** Hands over the saved results, each with the number of cycles that end in it. */
  public void replay(Path folder, ObjIntConsumer<Results> receiver) {
    Path file = folder.resolve(JOURNAL);
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      for (long left = journalLength; left > 0; ) {
        ByteBuffer entry = ByteBuffer.wrap(in.readNBytes(in.readInt()));
        left -= Integer.BYTES + entry.remaining();
        int cycles = entry.getInt();
        long netChanges = entry.getLong();
        byte[] samples = new byte[entry.getInt()];
        entry.get(samples);
        long[] violations = new long[entry.getInt()];
        Arrays.setAll(violations, i -> entry.getLong());
        int count = entry.remaining() / (Long.BYTES + Integer.BYTES);
        Changes changes = new Changes(new long[count], new int[count]);
        for (int i = 0; i < count; i++) {
          changes.times()[i] = entry.getLong();
          changes.entries()[i] = entry.getInt();
        }
        receiver.accept(new Results(samples, new byte[0], changes, netChanges, violations), cycles);
      }
    } catch (IOException e) {
      throw damaged(file, Causes.of(e));
    }
  }

  /** Returns one entry of a journal. */
  static ByteBuffer entry(Results results, int cycles) {
    Changes changes = results.changes();
    int length =
        3 * Integer.BYTES
            + Long.BYTES * (1 + results.violations().length)
            + results.samples().length
            + changes.size() * (Long.BYTES + Integer.BYTES);
    ByteBuffer entry = ByteBuffer.allocate(Integer.BYTES + length).putInt(length);
    entry.putInt(cycles).putLong(results.netChanges());
    entry.putInt(results.samples().length).put(results.samples());
    entry.putInt(results.violations().length);
    Arrays.stream(results.violations()).forEach(entry::putLong);
    for (int i = 0; i < changes.size(); i++) {
      entry.putLong(changes.times()[i]).putInt(changes.entries()[i]);
    }
    return entry.flip();
  }

  private static int sum(byte[] bytes, int length) {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, length);
    return (int) sum.getValue();
  }

  private static InputException damaged(Path file, String cause) {
    return new InputException("the checkpoint file " + file + " is damaged: " + cause);
  }
}
