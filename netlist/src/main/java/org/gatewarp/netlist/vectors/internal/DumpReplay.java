package org.gatewarp.netlist.vectors.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.text.internal.Packing;

/**
 * Every change of a dump's inputs at its own time. The outputs are sampled where the dump's own
 * cycles end.
 */
public record DumpReplay(Path file, String scope, List<InputDelay> delays)
    implements TimedStimulus {
  private static final long USUAL_FRAME = 1_000_000;
  private static final int TAIL_BYTES = 1 << 16;
  private static final Pattern STAMP = Pattern.compile("(?m)^#(\\d{1,18})(?=\\s|$)");

  public DumpReplay {
    if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
      throw new InputException("a dump to replay must be a file, as a pipe can be read only once");
    }
  }

  public DumpReplay(Path file, String scope) {
    this(file, scope, List.of());
  }

  private DumpReader read(Netlist netlist) {
    if (netlist.annotations().cells().boundary().mode() == Boundary.Mode.VECTORS) {
      throw new InputException("a replay needs a netlist that was read with timedInputs()");
    }
    return new DumpReader(file, netlist, scope, netlist.inputNames(), List.of());
  }

  /**
   * Returns the length of a frame: the first whole cycle of the dump's clock. Without one, the
   * frames end as soon as the last change has had time to settle.
   */
  @Override
  public long frame(Netlist netlist) {
    try (DumpReader dump = read(netlist)) {
      CycleEnds ends = new CycleEnds(dump, 0);
      long first = -1;
      while (dump.clock >= 0 && dump.next()) {
        if (ends.endsHere()) {
          if (first >= 0) {
            return Math.max(2, dump.time() - first);
          }
          first = dump.time();
        }
      }
      long settling = netlist.defaultPeriod();
      long whole = end(netlist) + settling;
      long frames = Math.max(1, whole / Math.max(USUAL_FRAME, 2 * settling));
      return (whole + frames - 1) / frames;
    }
  }

  @Override
  public Frames open(Netlist netlist) {
    long[] ticks = delayTicks(netlist);
    return new Frames(read(netlist), netlist, new DelayLine(ticks));
  }

  private long[] delayTicks(Netlist netlist) {
    return InputDelay.ofColumns(
        delays,
        netlist,
        port -> {
          throw InputDelay.matchesNothing(port, netlist.inputNames());
        });
  }

  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    return lastTickInTail(netlist).stream().map(tick -> tick / frame(netlist) + 1).findFirst();
  }

  /** Returns where a dump with a clock ends. The run goes on to the end of that frame. */
  public OptionalLong clockedEnd(Netlist netlist) {
    try (DumpReader dump = read(netlist)) {
      return dump.clock < 0 ? OptionalLong.empty() : OptionalLong.of(end(netlist));
    }
  }

  /** Returns the last tick of the dump. */
  public long end(Netlist netlist) {
    return lastTickInTail(netlist)
        .orElseGet(
            () -> {
              try (DumpReader dump = read(netlist)) {
                dump.seek(Long.MAX_VALUE);
                return dump.time();
              }
            });
  }

  /** Looks for the last time among the last bytes of a file, if that is plain text. */
  private OptionalLong lastTickInTail(Netlist netlist) {
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r");
        DumpReader dump = read(netlist)) {
      byte[] bytes = new byte[(int) Math.min(TAIL_BYTES, in.length())];
      in.readFully(bytes);
      if (Packing.ofContents(new String(bytes, ISO_8859_1)).isPresent() || FstFile.isFst(file)) {
        return OptionalLong.empty();
      }
      in.seek(in.length() - bytes.length);
      in.readFully(bytes);
      return STAMP
          .matcher(new String(bytes, ISO_8859_1))
          .results()
          .mapToLong(stamp -> dump.ticks(Long.parseLong(stamp.group(1))))
          .max();
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }

  /** Returns what the dump itself shows at a tick for those of some nets that it has. */
  public Map<Integer, Integer> valuesAt(Netlist netlist, int[] nets, long tick) {
    List<String> names = new ArrayList<>(Arrays.stream(nets).mapToObj(netlist::netName).toList());
    names.addAll(netlist.inputNames());
    try (DumpReader dump =
        new DumpReader(file, netlist, scope, names, List.of(), /* partial= */ true)) {
      dump.seek(tick);
      Map<Integer, Integer> values = new TreeMap<>();
      dump.present.get(0, nets.length).stream()
          .forEach(place -> values.put(nets[place], Rows.read(dump.values[place])));
      return values;
    }
  }

  /** The digest of the changes, however they are framed. */
  @Override
  public String fingerprint(Netlist netlist) {
    Fingerprint digest = new Fingerprint();
    if (!delays.isEmpty()) {
      Arrays.stream(delayTicks(netlist)).forEach(digest::add);
    }
    try (DumpReader dump = read(netlist)) {
      while (dump.next()) {
        digest.add(dump.time()).add(Arrays.copyOf(dump.values, dump.width()));
      }
    }
    return digest.hex();
  }

  /** The frames of a dump. */
  public static final class Frames extends Moving {

    private final CycleEnds ends;
    private final DelayLine line;

    /**
     * The values that the dump has, those that have come through the line, and those handed out.
     */
    private final byte[] dumped;

    private final byte[] arrived;
    private final byte[] inputs;
    private final BitSet clocks;
    private final BitSet late;

    private final DumpReader dump;

    private long start;

    /** The time of the moment that the dump is at, which no frame has had yet. */
    private long next = -1;

    private boolean more;

    /** Whether that moment is the dump's, and not only one at which delayed changes arrive. */
    private boolean isDumped;

    /** Whether some of that moment's changes have been put off to the next tick. */
    private boolean split;

    Frames(DumpReader dump, Netlist netlist, DelayLine line) {
      this.dump = dump;
      this.line = line;
      InputTiming timing = InputTiming.of(netlist);
      clocks = timing.clocking();
      late = timing.afterEdges(netlist);

      ends = new CycleEnds(dump, 0);
      inputs = new byte[netlist.inputCount()];
      Arrays.fill(inputs, Logic.X);
      dumped = inputs.clone();
      arrived = inputs.clone();
      advance();
    }

    @Override
    public void close() {
      dump.close();
    }

    /** Moments that are less than a tick apart keep their order. */
    private void advance() {
      if (split) {
        next++;
        return;
      }
      isDumped = dump.nextTime() >= 0 && dump.nextTime() <= line.nextTime() && dump.next();
      // Without a clock, the last inputs come with the last time.
      more =
          isDumped
              || (line.nextTime() != Long.MAX_VALUE && (dump.nextTime() >= 0 || dump.clock < 0));
      if (more) {
        long time = isDumped ? dump.time() : line.nextTime();
        line.release(time, change -> arrived[change >> 2] = (byte) (change & 3));
        for (int column = 0; column < inputs.length; column++) {
          byte value = dump.values[column];
          if (value != dumped[column] && !line.holds(time, column, value)) {
            arrived[column] = value;
          }
          dumped[column] = value;
        }
        next = Math.max(next + 1, time);
      }
    }

    private boolean changes(BitSet columns) {
      for (int column = columns.nextSetBit(0);
          column >= 0;
          column = columns.nextSetBit(column + 1)) {
        if (arrived[column] != inputs[column]) {
          return true;
        }
      }
      return false;
    }

    @Override
    public boolean next(byte[] into, int offset) {
      if (period == 0) {
        throw new InputException("only a timed run can replay a dump at its own times");
      }
      if (!more) {
        return false;
      }
      moves.clear();
      System.arraycopy(inputs, 0, into, offset, inputs.length);
      for (; more && next < start + period; advance()) {
        if (!split && isDumped && ends.endsHere()) {
          sampler.accept(next - 1);
        }
        split = next > 0 && changes(late) && changes(clocks);
        for (int column = 0; column < inputs.length; column++) {
          if (arrived[column] != inputs[column] && !(split && late.get(column))) {
            inputs[column] = arrived[column];
            if (next == start) {
              into[offset + column] = inputs[column];
            } else {
              moves.addAll(next - start, column << 2 | inputs[column]);
            }
          }
        }
      }
      if (!more && ends.endsLast()) {
        // Without a clock, the last inputs may come with the last time, and still need theirs to
        // act.
        sampler.accept(dump.clock < 0 ? start + period - 1 : next);
      }
      start += period;
      return true;
    }
  }
}
