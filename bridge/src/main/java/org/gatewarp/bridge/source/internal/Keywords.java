package org.gatewarp.bridge.source.internal;

import java.util.Set;

/** The words of Verilog that can stand where the name of a module would. */
final class Keywords {
  private static final Set<String> ALL =
      Set.of(
          ("always always_comb always_ff always_latch and assign automatic begin buf bufif0 bufif1"
               + " case casex casez cmos default else end endcase endfunction endgenerate"
               + " endspecify endtask for force forever fork function generate if ifnone initial"
               + " join nand nmos nor not notif0 notif1 or pmos pulldown pullup rcmos repeat rnmos"
               + " rpmos rtran rtranif0 rtranif1 specify task tran tranif0 tranif1 tri trireg wait"
               + " while wire xnor xor")
              .split(" "));

  private Keywords() {}

  static boolean has(String word) {
    return ALL.contains(word);
  }
}
