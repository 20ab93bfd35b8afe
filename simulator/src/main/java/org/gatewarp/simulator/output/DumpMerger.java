package org.gatewarp.simulator.output;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.vectors.internal.DumpText;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.kernel.Kernel;

/** Makes one waveform file of a design's and its testbench's. Each bit of either becomes a net. */
final class DumpMerger {
  private static final Pattern RANGE = Pattern.compile("(.+?) ?(\\[-?\\d+:-?\\d+])");
  private static final int BATCH = 1 << 14;

  private final Consumer<String> warnings;
  private final Omissions omissions = new Omissions();

  /** By their scopes and names. Of two that are the same, the design's stays. */
  private final Map<List<Object>, WaveVariables.Variable> variables = new LinkedHashMap<>();

  private final ByteArrayList values = new ByteArrayList();
  private final LongArrayList times = new LongArrayList();
  private final IntArrayList entries = new IntArrayList();

  /** One of the two files as it is read. */
  private final class Source implements AutoCloseable {
    /** The nets of each code, from its left bit to its right. */
    final Map<String, int[]> nets = new HashMap<>();

    final Path file;
    final DumpText text;

    /** The tick of the changes that come next. */
    long time;

    Source(Path file) {
      this.file = file;
      text = new DumpText(file, nets::containsKey);
    }

    boolean declare(List<String> scope, List<String> fields) {
      if (fields.size() < 4 || !fields.get(1).matches("\\d{1,6}")) {
        return false;
      }
      String whole = String.join(" ", fields.subList(3, fields.size())).replaceFirst("^\\\\", "");
      Matcher ranged = RANGE.matcher(whole);
      int width = Integer.parseInt(fields.get(1));
      String name = ranged.matches() ? ranged.group(1) : whole.replace(" ", "");
      if (width == 0 || fields.get(0).matches("real.*|string")) {
        omissions.add("variables of " + file + " are no bits, and are left out", name);
      } else if (!(scope + name).contains("gatewarp$")) {
        String range =
            ranged.matches() ? ranged.group(2) : width == 1 ? "" : "[" + (width - 1) + ":0]";
        variables.computeIfAbsent(
            List.of(scope, name),
            unused ->
                new WaveVariables.Variable(
                    scope,
                    name,
                    range,
                    nets.computeIfAbsent(fields.get(2), code -> newNets(width))));
      }
      return true;
    }

    void readMoment() {
      String word = text.word();
      for (; !word.isEmpty() && word.charAt(0) != '#'; word = text.word()) {
        if (word.equals("$comment")) {
          text.upToEnd();
        } else if (word.equals("$dumpon") && file.toString().endsWith(".fst")) {
          omissions.add("dumps in FST are read only up to $dumpoff", file.toString());
        } else if (word.charAt(0) != '$') {
          take(word, nets.getOrDefault(text.codeOf(word), new int[0]));
        }
      }
      time = word.isEmpty() ? Kernel.NEVER : Math.max(time, text.ticks(text.stamp(word)));
    }

    private void take(String change, int[] bits) {
      for (int place = 0; place < bits.length; place++) {
        byte value = text.bit(change, bits.length - 1 - place);
        if (values.get(bits[place]) != value) {
          values.set(bits[place], value);
          times.add(time);
          entries.add(bits[place] << 2 | value);
        }
      }
    }

    @Override
    public void close() {
      text.close();
    }
  }

  DumpMerger(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  private int[] newNets(int count) {
    int[] nets = IntStream.range(values.size(), values.size() + count).toArray();
    values.addAll(Snapshot.unknown(count).values());
    return nets;
  }

  void merge(
      Path waves, boolean fst, VcdWriter.Selection window, Path dump, List<String> instance) {
    try (Source design = new Source(waves);
        Source testbench = new Source(dump);
        ResultFile file = ResultFile.create(waves)) {
      design.text.readDeclarations(
          (scope, fields) ->
              design.declare(
                  Stream.concat(instance.stream(), scope.stream().skip(1)).toList(), fields));
      testbench.text.readDeclarations(
          (scope, fields) -> testbench.declare(List.copyOf(scope), fields));
      WaveVariables all = new WaveVariables(List.copyOf(variables.values()), values.size());
      WaveWriter writer =
          fst
              ? new FstWriter(all, file.stream(), waves.toString(), window)
              : new VcdWriter(all, file.stream(), waves.toString(), window);
      // Without an implicit clock, any period will do.
      writer.begin(1);
      long end = 0;
      while (Math.min(design.time, testbench.time) != Kernel.NEVER) {
        Source next = design.time <= testbench.time ? design : testbench;
        end = next.time;
        next.readMoment();
        if (times.size() > BATCH) {
          flush(writer);
        }
      }
      flush(writer);
      writer.end(end);
      if (writer instanceof FstWriter blocks) {
        file.rewriteStart(blocks.header());
      }
      file.commit();
    }
    omissions.report(warning -> warnings.accept(Diagnostic.printable(warning.cause())));
  }

  private void flush(WaveWriter writer) {
    writer.changes(times.toArray(), entries.toArray());
    times.clear();
    entries.clear();
  }
}
