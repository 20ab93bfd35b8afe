package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.OutputListener;

/** Writes outputs a line a cycle. The caller flushes and closes the stream. */
public final class OutputWriter implements OutputListener {
  private static final VarHandle EIGHT =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final OutputStream out;
  private final String name;
  private byte[] line = {'\n'};

  /** {@code name} is what to call the stream if writing fails. */
  public OutputWriter(OutputStream out, String name) {
    this.out = out;
    this.name = name;
  }

  @Override
  public void outputs(long cycle, byte[] values) {
    if (line.length != values.length + 1) {
      line = new byte[values.length + 1];
      line[values.length] = '\n';
    }
    int i = 0;
    for (; i + Long.BYTES <= values.length; i += Long.BYTES) {
      EIGHT.set(line, i, Logic.symbols((long) EIGHT.get(values, i)));
    }
    for (; i < values.length; i++) {
      line[i] = Logic.symbol(values[i]);
    }
    try {
      out.write(line);
    } catch (IOException e) {
      throw RunFailedException.writing(name, e);
    }
  }
}
