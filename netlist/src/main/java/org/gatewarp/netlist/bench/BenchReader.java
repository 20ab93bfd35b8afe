package org.gatewarp.netlist.bench;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.bench.Statement.Word;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.diagnostic.UndrivenNets;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.netlist.text.internal.Packing;

/** Reads .bench files. */
@API(status = API.Status.INTERNAL)
public final class BenchReader {
  /** The largest netlist file, in bytes once unpacked. */
  public static final long MAX_BYTES = 1L << 30;

  private static final long MUX_FIRST_WHEN_ONE = 0xd8;
  private static final long MUX_SECOND_WHEN_ONE = 0xe4;
  private static final List<String> KEYWORDS =
      List.of("AND NAND OR NOR XOR XNOR NOT INV BUF BUFF DFF DFFRSE LUT MUX VDD GND".split(" "));

  private final NetlistBuilder builder;
  private final Consumer<Diagnostic> warnings;
  private final Diagnostics errors = new Diagnostics();
  private final IntArrayList driverLines = new IntArrayList();

  /** Where each net that still lacks a driver was first read. */
  private final IntObjectHashMap<Location> firstUses = new IntObjectHashMap<>();

  private MuxOrder muxOrder;

  private BenchReader(String name, MuxOrder muxOrder, Consumer<Diagnostic> warnings) {
    this.builder = new NetlistBuilder(name);
    this.muxOrder = muxOrder;
    this.warnings = warnings;
  }

  /**
   * Reads a file.
   *
   * @throws InputException with its errors
   */
  public static Netlist read(Path file, MuxOrder muxOrder, Consumer<Diagnostic> warnings) {
    String name = Packing.plainName(file).replaceFirst("(?i)\\.bench$", "");
    BenchReader reader = new BenchReader(name, muxOrder, warnings);
    try (LineReader lines = LineReader.open(file, MAX_BYTES)) {
      for (String text = lines.next(); text != null; text = lines.next()) {
        if (!text.isEmpty()) {
          reader.readLine(lines.location());
        }
      }
      if (reader.builder.netCount() == 0 && reader.errors.isEmpty()) {
        reader.errors.add(lines.location(), "the file is empty: it has no statements", "");
      }
    }
    return reader.finish();
  }

  private void readLine(Location line) {
    try {
      Statement statement = Statement.parse(line);
      if (statement != null) {
        Word target = statement.target();
        if (target == null) {
          declarePort(line, statement);
        } else {
          defineGate(line, claim(line, target), statement);
        }
      }
    } catch (InputException e) {
      if (builder.netCount() == NetlistBuilder.MAX_NETS) {
        throw error(line, 0, "more nets than the limit of " + NetlistBuilder.MAX_NETS, "");
      }
      if (driverLines.size() <= 1) {
        OtherFormats.reject(line);
      }
      e.diagnostics().forEach(errors::add);
    }
  }

  private void declarePort(Location line, Statement statement) {
    Word keyword = statement.keyword();
    boolean input = keyword.text().equalsIgnoreCase("INPUT");
    if (statement.table() != null || !(input || keyword.text().equalsIgnoreCase("OUTPUT"))) {
      throw error(line, keyword.index(), "expected INPUT(name), OUTPUT(name) or name = ...", "");
    }
    if (statement.pins().size() != 1) {
      String cause = keyword.text() + " takes 1 name, not " + statement.pins().size();
      throw error(line, keyword.index(), cause, "declare one port a line");
    }
    Word port = statement.pins().get(0);
    if (input) {
      builder.drive(claim(line, port), Kind.INPUT);
    } else {
      builder.output(use(line, port));
    }
  }

  private void defineGate(Location line, int net, Statement statement) {
    Word keyword = statement.keyword();
    String name = keyword.text().toUpperCase(Locale.ROOT);
    Kind kind = kindOf(line, keyword, name);
    List<Word> pins = statement.pins();
    Word table = statement.table();
    if (table != null && !name.equals("LUT")) {
      throw error(line, table.index(), "expected '(' after " + keyword.text(), "");
    }
    int exactly = name.equals("MUX") ? 3 : name.equals("DFFRSE") ? 5 : pins.size();
    if (pins.size() != exactly) {
      throw error(
          line, keyword.index(), name + " takes " + exactly + " pins, not " + pins.size(), "");
    }
    if (name.equals("DFFRSE")) {
      for (Word control : pins.subList(1, pins.size())) {
        if (!control.text().equalsIgnoreCase("gnd")) {
          throw error(line, control.index(), "the control pins of DFFRSE must be gnd", "");
        }
      }
      pins = pins.subList(0, 1);
    }
    Optional<String> problem = NetlistBuilder.pinCountProblem(kind, pins.size());
    if (problem.isPresent()) {
      throw error(line, keyword.index(), problem.get(), "");
    }
    int[] nets = new int[pins.size()];
    for (int pin = 0; pin < nets.length; pin++) {
      nets[pin] = use(line, pins.get(pin));
    }
    if (name.equals("MUX")) {
      builder.driveByTable(net, new long[] {muxTable(line.at(keyword.index()))}, nets);
    } else if (kind == Kind.LUT) {
      builder.driveByTable(net, truthTable(line, table == null ? keyword : table, nets), nets);
    } else {
      builder.drive(net, kind, nets);
    }
  }

  private static Kind kindOf(Location line, Word keyword, String name) {
    return switch (name) {
      case "AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NOT", "BUF", "DFF", "LUT" ->
          Kind.valueOf(name);
      case "INV" -> Kind.NOT;
      case "BUFF" -> Kind.BUF;
      case "DFFRSE" -> Kind.DFF;
      case "MUX" -> Kind.LUT;
      case "VDD" -> Kind.ONE;
      case "GND" -> Kind.ZERO;
      default -> {
        String near = Spelling.hint(name, KEYWORDS.stream());
        throw error(
            line,
            keyword.index(),
            "unknown gate kind " + Diagnostic.quote(keyword.text()),
            near.isEmpty() ? "the kinds are " + String.join(", ", KEYWORDS) : near);
      }
    };
  }

  private long muxTable(Location where) {
    if (muxOrder == MuxOrder.UNSTATED) {
      muxOrder = MuxOrder.ABC;
      warnings.accept(
          new Diagnostic(
              where,
              "MUX(s, a, b) is read as ABC reads it, s ? a : b",
              "--mux-order swapped reads it as s ? b : a; --mux-order abc ends this warning"));
    }
    return muxOrder == MuxOrder.ABC ? MUX_FIRST_WHEN_ONE : MUX_SECOND_WHEN_ONE;
  }

  private static long[] truthTable(Location line, Word table, int[] pins) {
    if (!table.text().matches("0[xX]\\p{XDigit}{1,20000}")) {
      throw error(line, table.index(), "a LUT needs a truth table", "y = LUT 0x8 (a, b) is an AND");
    }
    BigInteger rows = new BigInteger(table.text().substring(2), 16);
    if (rows.bitLength() > 1 << pins.length) {
      String cause =
          "the truth table has more than the " + (1 << pins.length) + " rows of its pins";
      throw error(line, table.index(), cause, "");
    }
    long[] words = new long[Circuit.tableWords(pins.length)];
    Arrays.setAll(words, word -> rows.shiftRight(Long.SIZE * word).longValue());
    return words;
  }

  /** Notes the net's one driver. The claim stands even if the rest of the line is wrong. */
  private int claim(Location line, Word name) {
    int net = number(name);
    if (driverLines.get(net) != 0) {
      throw error(
          line,
          name.index(),
          "net " + Diagnostic.quote(name.text()) + " has two drivers",
          "the first is on line " + driverLines.get(net));
    }
    driverLines.set(net, (int) line.line());
    firstUses.remove(net);
    return net;
  }

  private int use(Location line, Word name) {
    int known = driverLines.size();
    int net = number(name);
    if (net == known) {
      firstUses.put(net, line.at(name.index()));
    }
    return net;
  }

  private int number(Word name) {
    int net = builder.net(name.text());
    if (net == driverLines.size()) {
      driverLines.add(0);
    }
    return net;
  }

  private Netlist finish() {
    IntArrayList undriven = new IntArrayList();
    for (int net : firstUses.keySet().toSortedArray()) {
      switch (builder.netName(net).toLowerCase(Locale.ROOT)) {
        case "vdd" -> builder.drive(net, Kind.ONE);
        case "gnd" -> builder.drive(net, Kind.ZERO);
        default -> undriven.add(net);
      }
    }
    Netlist netlist = builder.build();
    UndrivenNets.report(netlist, undriven.toArray(), firstUses::get, errors, warnings);
    errors.throwIfAny();
    return netlist;
  }

  private static InputException error(Location line, int index, String cause, String hint) {
    return new InputException(new Diagnostic(line.at(index), cause, hint));
  }
}
