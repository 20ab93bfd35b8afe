package org.gatewarp.partition;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.ResultFile;

/** Partition files: a line {@code NET PART} a gate, or {@code NET 0,2} for a replicated one. */
public final class PartitionFile {
  private static final int VERSION = 1;
  private static final Pattern HEADER =
      Pattern.compile("\\s*# gatewarp partition, version (\\d{1,9})(?:, (\\d{1,4}) parts)?.*");
  private static final Pattern ENTRY = Pattern.compile("\\s*(\\S+)\\s+([\\d,\\s]+?)\\s*");

  private final Netlist netlist;
  private final Partition.Builder builder;
  private final Diagnostics errors = new Diagnostics();
  private int statedParts = 1;

  private PartitionFile(Netlist netlist) {
    this.netlist = netlist;
    builder = new Partition.Builder(netlist.circuit());
  }

  /** Writes a partition of the netlist. */
  public static void write(Partition partition, Netlist netlist, Path file) {
    int nets = netlist.circuit().netCount();
    String[] replicas = new String[nets];
    Arrays.fill(replicas, "");
    for (int part = 0; part < partition.parts(); part++) {
      for (int cell : partition.members(part)) {
        if (partition.home(cell) != part) {
          replicas[cell] += "," + part;
        }
      }
    }
    ResultFile.write(
        file,
        out -> {
          out.write("# gatewarp partition, version " + VERSION);
          out.write(", " + partition.parts() + " parts\n");
          for (int net = 0; net < nets; net++) {
            if (partition.home(net) >= 0) {
              out.write(netlist.netName(net) + " " + partition.home(net) + replicas[net] + "\n");
            }
          }
        });
  }

  /**
   * Reads a partition of the netlist.
   *
   * @throws InputException unless it places each gate and flip-flop on one line
   */
  public static Partition read(Path file, Netlist netlist) {
    PartitionFile reader = new PartitionFile(netlist);
    try (LineReader lines = LineReader.open(file, BenchReader.MAX_BYTES)) {
      while (lines.next() != null) {
        reader.readLine(lines.location());
      }
      reader.errors.throwIfAny();
      reader.checkComplete(lines.location());
    }
    return reader.builder.build(reader.statedParts);
  }

  private void readLine(Location line) {
    Matcher header = HEADER.matcher(line.text());
    if (header.matches()) {
      if (Integer.parseInt(header.group(1)) > VERSION) {
        String cause = "this partition file is of a later version than " + VERSION;
        throw new InputException(new Diagnostic(line.at(header.start(1)), cause));
      }
      statedParts = header.group(2) == null ? 1 : Integer.parseInt(header.group(2));
    }
    // A name may have a # in it, so a comment starts only after a first word that names a net.
    String first = line.text().strip().split("\\s", 2)[0];
    int comment =
        line.text()
            .indexOf(
                '#',
                header.matches() || netlist.find(first) < 0
                    ? 0
                    : line.text().indexOf(first) + first.length());
    String text = comment < 0 ? line.text() : line.text().substring(0, comment);
    Matcher entry = ENTRY.matcher(text);
    if (entry.matches()) {
      place(line.at(entry.start(1)), entry.group(1), line.at(entry.start(2)), entry.group(2));
    } else if (!text.isBlank()) {
      errors.add(line, "expected a net and its part", "as in G10 0, or G10 0,2 for a replica");
    }
  }

  private void place(Location atName, String name, Location atParts, String parts) {
    int net = netlist.find(name);
    if (net < 0) {
      errors.add(
          atName, "the netlist has no net " + Diagnostic.quote(name), netlist.nearNames(name));
    } else if (builder.isPlaced(net)) {
      errors.add(atName, Diagnostic.quote(name) + " is placed twice", "list its parts on one line");
    } else if (!parts.matches("\\d{1,4}+(?:\\s*,\\s*\\d{1,4}+)*+")) {
      errors.add(atParts, "expected part numbers below " + Partition.MAX_PARTS, "");
    } else if (netlist.circuit().kind(net).isCell()) {
      Arrays.stream(parts.split(","))
          .mapToInt(part -> Integer.parseInt(part.strip()))
          .distinct()
          .forEach(
              part -> {
                if (part < Partition.MAX_PARTS) {
                  builder.add(net, part);
                } else {
                  errors.add(atParts, "part numbers must be below " + Partition.MAX_PARTS, "");
                }
              });
    }
  }

  private void checkComplete(Location end) {
    Circuit circuit = netlist.circuit();
    int[] missing =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net).isCell() && !builder.isPlaced(net))
            .toArray();
    if (missing.length > 0) {
      String first = Diagnostic.quote(netlist.netName(missing[0]));
      String cause = "gates and flip-flops without a part: " + missing.length + ", first " + first;
      throw new InputException(new Diagnostic(end, cause, "was it made for another netlist?"));
    }
  }
}
