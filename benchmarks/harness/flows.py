"""Peers that need a circuit as Verilog: Icarus on standard cells with path delays, and Verilator."""

import re
from pathlib import Path

from .bench import Result, digest, execute
from .peers import Netlist

KIT = Path("/usr/share/qflow/tech/osu018")
LIBERTY = KIT / "osu018_stdcells.lib"
PERIOD_PS = 60_000
# The kit's own primitive starts as x, and our circuits start at 0.
CLEARED_FLIP_FLOP = """
primitive cleared(q, d, clock); input d, clock; output q; reg q; initial q = 0;
table 1 r:?:1; 0 r:?:0; ? n:?:-; * ?:?:-; endtable endprimitive
"""


def write_module(netlist: Netlist, path: Path) -> None:
    """Writes a module `top` with a clock, a bus of inputs and a bus of outputs."""
    inputs, outputs = len(netlist.inputs), len(netlist.outputs)
    lines = [
        f"module top(input clock, input [{inputs - 1}:0] i, output [{outputs - 1}:0] o);",
        *netlist.body("", "{0} <= {1};"),
        f"assign {{{netlist.wires(netlist.inputs)}}} = i;",
        f"assign o = {{{netlist.wires(netlist.outputs)}}};",
        "endmodule",
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines))


def synthesize(netlist: Netlist, folder: Path) -> None:
    """Leaves cells.v and cells.sdf in OSU's 180 nm cells, from Yosys and OpenSTA."""
    write_module(netlist, folder / "top.v")
    steps = [
        "read_verilog top.v",
        "synth -top top",
        "setattr -unset init",
        f"dfflibmap -liberty {LIBERTY}",
        f"abc -liberty {LIBERTY}",
        "splitnets",
        "opt_clean -purge",
        "write_verilog -noattr -noexpr -simple-lhs cells.v",
    ]
    execute(["yosys", "-q", "-p", "; ".join(steps)], folder)
    (folder / "sta.tcl").write_text(
        f"read_liberty {LIBERTY}\nread_verilog cells.v\nlink_design top\n"
        "create_clock -period 100 clock\nwrite_sdf -digits 3 cells.sdf\nexit\n"
    )
    execute(["sta", "-no_splash", "sta.tcl"], folder)


class IcarusCells:
    """Icarus 11 has neither wire delays nor timing checks, so it gets the path delays alone."""

    def __init__(self, netlist: Netlist, folder: Path) -> None:
        self.folder = folder
        models = (KIT / "osu018_stdcells.v").read_text().replace("10ps", "1ps")
        models = re.sub(r"udp_dff (.DS0000, D, CLK), 1'B0.*", r"cleared \1);", models)
        (folder / "models.v").write_text(models + CLEARED_FLIP_FLOP)
        cells = re.findall(
            r'CELLTYPE "(\w+)"\)\s*\(INSTANCE (\S+)\)(.*?)\n \)', (folder / "cells.sdf").read_text(), re.DOTALL
        )
        entries = (
            f'(CELL (CELLTYPE "{kind}") (INSTANCE {name}) (DELAY (ABSOLUTE {" ".join(re.findall(".IOPATH.*", body))})))'
            for kind, name, body in cells
        )
        paths = re.sub(r"[-\d.]+::([-\d.]+)", r"\1", "\n".join(entries))
        (folder / "paths.sdf").write_text(f"(DELAYFILE (TIMESCALE 1ns)\n{paths})")
        (folder / "bench.v").write_text(
            f"`timescale 1ps/1ps\nmodule bench; reg clock = 0; reg [1:{len(netlist.inputs)}] i, next;\n"
            f"wire [1:{len(netlist.outputs)}] o; integer source, sink; top under(clock, i, o);\n"
            'initial begin $sdf_annotate("paths.sdf", under);\n'
            'source = $fopen("in.vec", "r"); sink = $fopen("icarus.out", "w");\n'
            f'while ($fscanf(source, "%b", next) > 0) begin #100 i = next; #{PERIOD_PS // 2} clock = 0;\n'
            f'#{PERIOD_PS // 2 - 100} $fwrite(sink, "%b\\n", o); clock = 1; end $fclose(sink); $finish; end endmodule\n'
        )
        execute(
            ["iverilog", "-gspecify", "-Ttyp", "-s", "bench", "-o", "sim", "bench.v", "cells.v", "models.v"], folder
        )

    def run(self, vectors: Path) -> Result:
        (self.folder / "in.vec").write_bytes(vectors.read_bytes())
        return {**execute(["vvp", "-n", "sim"], self.folder), "outputs": digest(self.folder / "icarus.out")}


class Verilator:
    """Its fastest settings on one thread. `build` is how long it took to compile."""

    def __init__(self, netlist: Netlist, folder: Path) -> None:
        self.folder = folder
        write_module(netlist, folder / "top.v")
        (folder / "main.cpp").write_text(
            '#include <cstdio>\n#include <cstring>\n#include "Vtop.h"\n'
            f"const int I = {len(netlist.inputs)}, O = {len(netlist.outputs)};\n"
            'int main(int, char** args) { Vtop top; FILE *in = fopen(args[1], "r"), *out = fopen("peer.out", "w");\n'
            "static char line[I + 1], result[O + 1]; result[O] = 10;\n"
            "auto *i = (unsigned char*) &top.i, *o = (unsigned char*) &top.o;\n"
            "while (fread(line, I + 1, 1, in)) { memset(i, 0, sizeof top.i);\n"
            "for (int bit = 0; bit < I; bit++) i[bit / 8] |= (line[I - 1 - bit] & 1) << bit % 8;\n"
            "top.clock = 0; top.eval();\n"
            "for (int bit = 0; bit < O; bit++) result[O - 1 - bit] = '0' + (o[bit / 8] >> bit % 8 & 1);\n"
            "fwrite(result, O + 1, 1, out); top.clock = 1; top.eval(); } fclose(out); }\n"
        )
        flags = ["--cc", "--exe", "--build", "-j", "2", "-O3", "--x-assign", "fast", "-Wno-fatal", "-Wno-lint"]
        compiler = ["-CFLAGS", "-march=native", "-MAKEFLAGS", "OPT_FAST=-O2"]
        self.build = execute(["verilator", *flags, *compiler, "top.v", "main.cpp"], folder)["wall"]

    def run(self, vectors: Path) -> Result:
        result = execute([self.folder / "obj_dir/Vtop", vectors], self.folder)
        return {**result, "build": self.build, "outputs": digest(self.folder / "peer.out")}
