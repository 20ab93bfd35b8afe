package org.gatewarp.netlist.vectors.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.PiecewiseStream;
import org.jspecify.annotations.Nullable;

/**
 * An FST file as the text of a VCD, with the changes of only those variables that its reader wants.
 * The declarations come first and alone, so the reader can choose before any change is made. A
 * variable's code is its number in the file, from 0.
 *
 * <p>A block of changes has its times, the values that it opens with, a list of changes for each
 * variable, a table of where each list is, and a table of times, which the lists step through.
 */
final class FstText extends PiecewiseStream {
  private static final int PAUSES = 2;
  private static final int WIDTHS = 3;
  private static final int GZIP_NAMES = 4;
  private static final int LZ4_NAMES = 6;
  private static final int TWICE_LZ4_NAMES = 7;
  private static final int SIGNED_TABLE = 8;
  private static final Set<Integer> CHANGES = Set.of(1, 5, SIGNED_TABLE);

  private static final int ATTRIBUTE = 252;
  private static final int END_OF_ATTRIBUTE = 253;
  private static final int SCOPE = 254;
  private static final int END_OF_SCOPE = 255;
  private static final int EXPONENT_AT = 64;
  private static final int TRAILER = 3 * Long.BYTES;

  /** The values of one bit other than 0 and 1. */
  private static final String OTHERS = "xzhuwl-x";

  private final Path path;
  private final Predicate<String> wanted;
  private @Nullable FstFile file;
  private int nextBlock;

  /** In bits, or -1 for a real number. */
  private final IntArrayList widths = new IntArrayList();

  private boolean opened;
  private long pause = Long.MAX_VALUE;
  private boolean goesOnAfterPause;

  FstText(Path path, Predicate<String> wanted) {
    this.path = path;
    this.wanted = wanted;
  }

  @Override
  protected @Nullable ByteBuffer nextPiece() throws IOException {
    if (file != null && nextBlock == file.blocks.size()) {
      return null;
    }
    try {
      return UTF_8.encode(
          file == null ? declarations() : changes(file, file.blocks.get(nextBlock++)));
    } catch (InputException e) {
      throw e;
    } catch (OutOfMemoryError e) {
      throw Diagnostics.outOfMemory(List.of(path), e);
    } catch (IOException | RuntimeException e) {
      throw new IOException(
          "the FST file is damaged or unfinished"
              + (e instanceof IOException ? ": " + Causes.of(e) : ""));
    }
  }

  private String declarations() throws IOException {
    FstFile fst = new FstFile(path);
    file = fst;
    StringBuilder out = new StringBuilder();
    for (FstFile.Block block : fst.blocks) {
      if (CHANGES.contains(block.type())) {
        continue;
      }
      ByteBuffer body = fst.body(block);
      switch (block.type()) {
        case FstFile.HEADER -> {
          int places = 15 + body.get(EXPONENT_AT);
          out.append(
              "$timescale 1"
                  + "0".repeat(places % 3)
                  + List.of("fs", "ps", "ns", "us", "ms", "s").get(places / 3)
                  + " $end\n");
        }
        case PAUSES -> readPauses(body);
        case WIDTHS -> {
          long size = body.getLong();
          body.getLong();
          for (ByteBuffer list = FstFile.inflated(body, size); list.hasRemaining(); ) {
            int width = (int) FstFile.varint(list);
            widths.add(width == 0 ? -1 : Math.max(0, width));
          }
        }
        case GZIP_NAMES, LZ4_NAMES, TWICE_LZ4_NAMES -> {
          long size = body.getLong();
          long between = block.type() == TWICE_LZ4_NAMES ? FstFile.varint(body) : -1;
          declare(
              FstFile.unpacked(
                  block.type() == GZIP_NAMES ? 'G' : '4',
                  between < 0 ? body : FstFile.unpacked('4', body, between),
                  size),
              out);
        }
        default -> {}
      }
    }
    if (widths.isEmpty()) {
      throw new IOException("it has no variables");
    }
    return out + "$enddefinitions $end\n";
  }

  private void readPauses(ByteBuffer body) {
    long time = 0;
    for (long count = FstFile.varint(body); count > 0; count--) {
      boolean on = body.get() != 0;
      time += FstFile.varint(body);
      goesOnAfterPause |= on && pause <= time;
      pause = on ? pause : Math.min(pause, time);
    }
  }

  private static void declare(ByteBuffer names, StringBuilder out) {
    for (long count = 0; names.hasRemaining(); ) {
      int tag = names.get() & 0xff;
      if (tag == END_OF_SCOPE) {
        out.append("$upscope $end\n");
      } else if (tag == SCOPE) {
        names.get();
        out.append("$scope module " + name(names) + " $end\n");
        name(names);
      } else if (tag == ATTRIBUTE) {
        names.getShort();
        name(names);
        FstFile.varint(names);
      } else if (tag != END_OF_ATTRIBUTE) {
        names.get();
        String name = name(names);
        long width = FstFile.varint(names);
        long alias = FstFile.varint(names);
        out.append(
            "$var wire "
                + width
                + " "
                + (alias == 0 ? count++ : alias - 1)
                + " "
                + name
                + " $end\n");
      }
    }
  }

  private static String name(ByteBuffer names) {
    int length = 0;
    while (names.get(names.position() + length) != 0) {
      length++;
    }
    String name = UTF_8.decode(FstFile.take(names, length)).toString();
    names.get();
    return Diagnostic.printable(name);
  }

  private String changes(FstFile fst, FstFile.Block block) throws IOException {
    if (!CHANGES.contains(block.type())) {
      return "";
    }
    ByteBuffer body = fst.body(block);
    long start = body.getLong();
    long end = body.getLong();
    body.getLong();
    long openingSize = FstFile.varint(body);
    long openingPacked = FstFile.varint(body);
    long openingCount = FstFile.varint(body);
    ByteBuffer opening = FstFile.take(body, openingPacked);
    FstFile.varint(body);
    StringBuilder out = new StringBuilder();
    if (!opened) {
      open(FstFile.inflated(opening, openingSize), openingCount, out.append("#" + start + "\n"));
      opened = true;
    }
    int timesEnd = body.limit() - TRAILER;
    int timesStart = timesEnd - Math.toIntExact(body.getLong(timesEnd + Long.BYTES));
    ByteBuffer times =
        FstFile.inflated(body.slice(timesStart, timesEnd - timesStart), body.getLong(timesEnd));
    int tableStart =
        timesStart - Long.BYTES - Math.toIntExact(body.getLong(timesStart - Long.BYTES));
    IntObjectHashMap<StringBuilder> moments =
        readLists(
            body.slice(body.position(), tableStart - body.position()),
            body.slice(tableStart, timesStart - Long.BYTES - tableStart),
            block.type() == SIGNED_TABLE);
    long time = 0;
    for (int index = 0; times.hasRemaining() && (time += FstFile.varint(times)) < pause; index++) {
      out.append('#')
          .append(time)
          .append('\n')
          .append(moments.getIfAbsent(index, StringBuilder::new));
    }
    if (pause <= end) {
      nextBlock = fst.blocks.size();
      return out + "#" + pause + "\n$dumpoff $end\n" + (goesOnAfterPause ? "$dumpon $end\n" : "");
    }
    return out + "#" + Math.max(time, end) + "\n";
  }

  private void open(ByteBuffer values, long count, StringBuilder out) {
    for (int variable = 0; variable < count; variable++) {
      ByteBuffer value =
          FstFile.take(values, widths.get(variable) < 0 ? Double.BYTES : widths.get(variable));
      if (isWanted(variable)) {
        out.append(
            "b"
                + Diagnostic.printable(ISO_8859_1.decode(value).toString())
                + " "
                + variable
                + "\n");
      }
    }
  }

  private boolean isWanted(int variable) {
    return widths.get(variable) > 0 && wanted.test(Integer.toString(variable));
  }

  /**
   * Returns the changes as text, by their places in the table of times. The lists start with their
   * method of packing.
   */
  private IntObjectHashMap<StringBuilder> readLists(
      ByteBuffer lists, ByteBuffer table, boolean signed) throws IOException {
    int[] starts = readTable(table, signed);
    int[] ends = new int[starts.length];
    for (int variable = starts.length - 1, end = lists.limit(); variable >= 0; variable--) {
      ends[variable] = end;
      end = starts[variable] > 0 ? starts[variable] : end;
    }
    IntObjectHashMap<StringBuilder> moments = new IntObjectHashMap<>();
    for (int variable = 0; variable < starts.length; variable++) {
      int owner = starts[variable] < 0 ? ~starts[variable] : variable;
      if (starts[owner] > 0 && isWanted(variable)) {
        ByteBuffer list = lists.slice(starts[owner], ends[owner] - starts[owner]);
        long size = FstFile.varint(list);
        readList(size == 0 ? list : FstFile.unpacked(lists.get(0), list, size), variable, moments);
      }
    }
    return moments;
  }

  /**
   * Returns where each variable's list starts: 0 if it has none, or the complement of a variable
   * with the same list.
   */
  private int[] readTable(ByteBuffer table, boolean signed) {
    int[] starts = new int[widths.size()];
    int start = 0;
    int alias = 0;
    for (int variable = 0; table.hasRemaining(); variable++) {
      boolean odd = (table.get(table.position()) & 1) != 0;
      int number =
          Math.toIntExact(
              (odd && signed ? FstFile.signedVarint(table) : FstFile.varint(table)) >> 1);
      if (odd && number > 0) {
        start += number;
        starts[variable] = start;
      } else if (odd || number == 0) {
        alias = !odd ? -Math.toIntExact(FstFile.varint(table)) : number < 0 ? number : alias;
        starts[variable] = alias;
      } else {
        variable += number - 1;
      }
    }
    return starts;
  }

  private void readList(ByteBuffer list, int variable, IntObjectHashMap<StringBuilder> moments) {
    int width = widths.get(variable);
    for (int index = 0; list.hasRemaining(); ) {
      long head = FstFile.varint(list);
      boolean binary = (head & 1) == 0;
      index += (int) (head >> (width > 1 ? 1 : binary ? 2 : 4));
      StringBuilder out = moments.getIfAbsentPut(index, StringBuilder::new).append('b');
      if (width == 1) {
        out.append(binary ? (char) ('0' + (head >> 1 & 1)) : OTHERS.charAt((int) (head >> 1 & 7)));
      } else {
        ByteBuffer bits = FstFile.take(list, binary ? (width + 7) / Byte.SIZE : width);
        for (int bit = 0; bit < width; bit++) {
          out.append(
              (char)
                  (binary
                      ? '0' + (bits.get(bit / Byte.SIZE) >> (7 - bit % Byte.SIZE) & 1)
                      : Math.max('!', bits.get(bit))));
        }
      }
      out.append(' ').append(variable).append('\n');
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
