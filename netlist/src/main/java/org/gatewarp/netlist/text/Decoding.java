package org.gatewarp.netlist.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.Packing;
import org.gatewarp.netlist.text.internal.PiecewiseStream;
import org.jspecify.annotations.Nullable;

/** Finds out how a text file was packed and encoded. */
final class Decoding {
  private static final int SNIFFED = 512;

  private static final int TAR_MARK = 257;
  private static final Map<String, String> KINDS =
      Map.of(
          "PK\003\004", "a zip archive, or a spreadsheet",
          "7z\274\257", "a 7-Zip archive",
          "\004\"M\030", "packed with LZ4, which is not read",
          "\177ELF", "a compiled program",
          "%PDF", "a PDF document",
          "\211PNG", "a PNG picture",
          "\0\006\0\002", "a GDS layout",
          "\0\0\0\0\0\0\0\001I", "an FST dump, whose name should end in .fst");

  private Decoding() {}

  /** Returns the file's text as bytes in which ASCII stands for itself. */
  static InputStream open(Path file) throws IOException {
    InputStream raw = Files.newInputStream(file);
    try {
      PushbackInputStream in = new PushbackInputStream(raw, SNIFFED);
      byte[] head = peek(in);
      Optional<Packing> packing = Packing.ofContents(new String(head, ISO_8859_1));
      if (packing.isPresent()) {
        in = new PushbackInputStream(packing.get().unpack(in), SNIFFED);
        head = peek(in);
      }
      Charset wide = wideCharset(head);
      String kind = binaryKind(new String(head, ISO_8859_1), wide != null);
      if (!kind.isEmpty()) {
        raw.close();
        throw new InputException(
            new Diagnostic(
                new Location(file.toString(), 1, 1, ""),
                "this is " + kind + ", where text is expected"));
      }
      if (wide == null && startsWith(head, 0xef, 0xbb, 0xbf)) {
        in.skipNBytes(3);
      }
      return wide == null ? in : new Utf8Stream(new InputStreamReader(in, wide));
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /** Decodes a line as UTF-8 if it is valid as such, which Latin-1 text next to never is. */
  static String line(byte[] bytes, int offset, int length) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, offset, length)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, offset, length, Charset.forName("windows-1252"));
    }
  }

  /** Names a file that is no text, or returns "". */
  private static String binaryKind(String head, boolean wide) {
    for (Map.Entry<String, String> kind : KINDS.entrySet()) {
      if (head.startsWith(kind.getKey())) {
        return kind.getValue();
      }
    }
    if (head.startsWith("ustar", TAR_MARK) && head.contains("\0")) {
      return "a tar archive";
    }
    long controls =
        head.chars()
            .filter(c -> c < ' ' && !Character.isWhitespace(c) && !(wide && c == 0))
            .count();
    return controls > 2 && controls > head.length() / (wide ? 4 : 16) ? "a binary file" : "";
  }

  private static byte[] peek(PushbackInputStream in) throws IOException {
    byte[] head = in.readNBytes(SNIFFED);
    in.unread(head);
    return head;
  }

  private static @Nullable Charset wideCharset(byte[] head) {
    if (startsWith(head, 0xff, 0xfe, 0, 0) || startsWith(head, 0, 0, 0xfe, 0xff)) {
      return Charset.forName("UTF-32");
    }
    if (startsWith(head, 0xff, 0xfe) || startsWith(head, 0xfe, 0xff)) {
      return StandardCharsets.UTF_16;
    }
    // Without a mark, UTF-16 shows as a zero in every other byte of mostly ASCII text.
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i & 1] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) <= head.length / 4) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  private static boolean startsWith(byte[] head, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i == head.length || (head[i] & 0xff) != prefix[i]) {
        return false;
      }
    }
    return true;
  }

  private static final class Utf8Stream extends PiecewiseStream {
    private final Reader reader;
    private final char[] chars = new char[8192];

    Utf8Stream(Reader reader) {
      this.reader = reader;
    }

    @Override
    protected @Nullable ByteBuffer nextPiece() throws IOException {
      int count = reader.read(chars, 0, chars.length - 1);
      if (count < 0) {
        return null;
      }
      if (Character.isHighSurrogate(chars[count - 1])) {
        count += Math.max(0, reader.read(chars, count, 1));
      }
      return UTF_8.encode(CharBuffer.wrap(chars, 0, count));
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
