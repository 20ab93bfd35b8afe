package org.gatewarp.simulator.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.ChangeListener;

/** Writes a value change dump with one scalar a driven net. The caller closes the stream. */
public final class VcdWriter implements ChangeListener {
  private static final String CLOCK = "__clock";
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_$]*");

  /** Identifier codes use the characters from here up, which leaves out '#' and '$'. */
  private static final char FIRST_CODE = '%';

  private static final int CODES = '~' - FIRST_CODE + 1;
  private static final int LONGEST_LINE = 24;

  private final Netlist netlist;
  private final OutputStream out;
  private final String name;
  private final int clock;
  private final byte[] buffer = new byte[1 << 16];
  private int size;
  private long period;
  private long now;
  private long nextClockChange;

  /** {@code name} is what to call the stream if writing fails. */
  public VcdWriter(Netlist netlist, OutputStream out, String name) {
    this.netlist = netlist;
    this.out = out;
    this.name = name;
    clock = netlist.circuit().netCount();
  }

  @Override
  public void begin(long ticks) {
    period = ticks;
    nextClockChange = period;
    text("$version Gatewarp $end\n$comment one time unit is one tick $end\n$timescale 1ns $end\n");
    text("$scope module " + identifier(netlist.name()) + " $end\n");
    int[] driven =
        IntStream.range(0, clock)
            .filter(net -> netlist.circuit().kind(net) != Kind.UNDRIVEN)
            .toArray();
    for (int net : driven) {
      declare(net, netlist.netName(net));
    }
    String clockName = CLOCK;
    while (netlist.find(clockName) >= 0) {
      clockName += "_";
    }
    declare(clock, clockName);
    text("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n");
    for (int net : driven) {
      value(net, Logic.X);
    }
    value(clock, Logic.ZERO);
    text("$end\n");
  }

  private void declare(int net, String netName) {
    text("$var wire 1 ");
    code(net);
    text(" " + identifier(netName) + " $end\n");
  }

  /** An escaped name runs to the next blank, so nothing in it can be taken for a keyword. */
  private static String identifier(String text) {
    return PLAIN_NAME.matcher(text).matches()
        ? text
        : "\\" + text.replaceAll("[\\s\\p{Cc}]|^$", "_");
  }

  @Override
  public void change(long time, int net, byte value) {
    if (time != now) {
      runClockUpTo(time + 1);
      moveTo(time);
    }
    value(net, value);
  }

  @Override
  public void end(long time) {
    runClockUpTo(time);
    moveTo(time);
    flush();
  }

  private void runClockUpTo(long time) {
    while (nextClockChange < time) {
      boolean rises = nextClockChange % period == 0;
      moveTo(nextClockChange);
      value(clock, rises ? Logic.ONE : Logic.ZERO);
      nextClockChange += rises ? period / 2 : period - period / 2;
    }
  }

  private void moveTo(long time) {
    if (time != now) {
      now = time;
      text("#" + time + "\n");
    }
  }

  private void value(int net, byte value) {
    buffer[size++] = Logic.symbol(value);
    code(net);
    buffer[size++] = '\n';
    if (size > buffer.length - LONGEST_LINE) {
      flush();
    }
  }

  private void code(int net) {
    int rest = net;
    do {
      buffer[size++] = (byte) (FIRST_CODE + rest % CODES);
      rest /= CODES;
    } while (rest > 0);
  }

  private void text(String text) {
    for (byte next : text.getBytes(UTF_8)) {
      buffer[size++] = next;
      if (size > buffer.length - LONGEST_LINE) {
        flush();
      }
    }
  }

  private void flush() {
    try {
      out.write(buffer, 0, size);
      size = 0;
    } catch (IOException e) {
      throw RunFailedException.writing(name, e);
    }
  }
}
