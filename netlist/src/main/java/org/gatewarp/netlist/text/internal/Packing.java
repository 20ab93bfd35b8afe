package org.gatewarp.netlist.text.internal;

import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/**
 * The ways in which a file may be packed. An input is known by its first bytes, and a result by its
 * name.
 */
public enum Packing {
  GZIP(".gz", "\037\213"),
  ZSTD(".zst", "(\265/\375"),
  XZ(".xz", "\3757zXZ\0"),
  BZIP2(".bz2", "BZh");

  /** By RFC 8878, the high bits of the first byte of a frame that a reader of zstd passes over. */
  private static final int SKIPPABLE_FRAME = 0x50;

  private static final int BUFFER = 1 << 16;
  private static final int MOST_XZ_KIB = 1 << 19;

  private final String suffix;
  private final String magic;

  Packing(String suffix, String magic) {
    this.suffix = suffix;
    this.magic = magic;
  }

  /** Takes a file's first bytes, a character each. */
  public static Optional<Packing> ofContents(String head) {
    if (head.startsWith("*M\030", 1) && (head.charAt(0) & 0xf0) == SKIPPABLE_FRAME) {
      return Optional.of(ZSTD);
    }
    return Stream.of(values())
        .filter(
            each ->
                head.startsWith(each.magic)
                    && (each != BZIP2
                        || head.startsWith("1AY&SY", 4)
                        || head.startsWith("\027rE8P", 4)))
        .findFirst();
  }

  public static Optional<Packing> ofName(Path file) {
    return Stream.of(values())
        .filter(each -> file.toString().toLowerCase(Locale.ROOT).endsWith(each.suffix))
        .findFirst();
  }

  /** Returns a file if it is there, or else one of its packed forms. */
  public static Optional<Path> find(Path plain) {
    return Stream.concat(
            Stream.of(plain),
            Stream.of(values())
                .map(each -> plain.resolveSibling(plain.getFileName() + each.suffix)))
        .filter(Files::exists)
        .findFirst();
  }

  /** Returns the name that a file would have if it were not packed. */
  public static String plainName(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.substring(
        0, name.length() - ofName(file).map(each -> each.suffix.length()).orElse(0));
  }

  public InputStream unpack(InputStream in) throws IOException {
    return this == GZIP
        ? new GZIPInputStream(withMoreToCome(in), BUFFER)
        : Rarer.unpack(this, new BufferedInputStream(in, BUFFER));
  }

  public OutputStream pack(OutputStream out) throws IOException {
    return this == GZIP
        ? new GZIPOutputStream(out, BUFFER)
        : Rarer.pack(this, new BufferedOutputStream(out, BUFFER));
  }

  /** Gzip reads a further member only if bytes are "available", which a pipe cannot tell. */
  private static InputStream withMoreToCome(InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public int available() {
        return 1;
      }
    };
  }

  /** These libraries are loaded only by a run that needs them. */
  private static final class Rarer {
    static InputStream unpack(Packing packing, InputStream in) throws IOException {
      return packing == ZSTD
          ? new ZstdInputStream(in)
          : packing == XZ
              ? new XZInputStream(in, MOST_XZ_KIB)
              : new BZip2CompressorInputStream(in, /* decompressConcatenated= */ true);
    }

    static OutputStream pack(Packing packing, OutputStream out) throws IOException {
      return packing == ZSTD
          ? new ZstdOutputStream(out)
          : packing == XZ
              ? new XZOutputStream(out, new LZMA2Options(1))
              : new BZip2CompressorOutputStream(out);
    }
  }
}
