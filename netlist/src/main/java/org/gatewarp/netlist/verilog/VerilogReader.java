package org.gatewarp.netlist.verilog;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.verilog.internal.SourceList;
import org.gatewarp.netlist.verilog.internal.TimingRules;
import org.gatewarp.netlist.verilog.internal.VerilogSources;

/** Reads the modules of a structural Verilog file. */
@API(status = API.Status.INTERNAL)
public final class VerilogReader {
  /** What to do with behavioural code. */
  public static final String SYNTHESIZE = Elaborator.SYNTHESIZE;

  private VerilogReader() {}

  /**
   * Reads one file by itself. {@link NetlistReader} also takes libraries and macros.
   *
   * @throws InputException at its first error
   */
  public static List<Module> read(Path file, Consumer<Diagnostic> warnings) {
    Omissions omissions = new Omissions();
    try (VerilogSources sources =
        new VerilogSources(new SourceList(), TimingRules.NONE, opened -> {}, omissions)) {
      List<Module> modules = new ArrayList<>(sources.readNetlist(file));
      modules.stream()
          .map(module -> module.details().failure)
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(
              failure -> {
                throw failure;
              });
      modules.addAll(sources.cellsAbove(List.of()));
      omissions.report(warnings);
      return modules;
    }
  }
}
