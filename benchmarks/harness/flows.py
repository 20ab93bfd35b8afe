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
    """Writes a module `top` with a clock, and a port for each input and each output."""
    inputs, outputs = range(len(netlist.inputs)), range(len(netlist.outputs))
    ports = [*(f"input i{n}" for n in inputs), *(f"output o{n}" for n in outputs)]
    lines = [
        f"module top(input clock, {', '.join(ports)});",
        *netlist.body("", "{0} <= {1};"),
        *(f"assign {netlist.wires([net])} = i{n};" for n, net in enumerate(netlist.inputs)),
        *(f"assign o{n} = {netlist.wires([net])};" for n, net in enumerate(netlist.outputs)),
        "endmodule",
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines))


def instance(netlist: Netlist) -> str:
    """Returns `top` on the buses `i` and `o`. Icarus would be far slower with buses inside it."""
    sides = (("i", netlist.inputs), ("o", netlist.outputs))
    pins = (f"{bus}[{bit}]" for bus, nets in sides for bit in reversed(range(len(nets))))
    return f"top under(clock, {', '.join(pins)});"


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


def tile(source: Path, folder: Path, cells: int) -> int:
    """Writes flat copies of a synthesized circuit that share its inputs, and returns how many cells they have."""
    netlist, sdf = (source / "cells.v").read_text(), (source / "cells.sdf").read_text()
    each = sdf.count("(INSTANCE ")
    copies = range(-(-cells // each))
    own = re.compile(r"\b(?=(?:_\d+_|[wo]\d+)\b)")
    inputs, outputs = (re.findall(rf"{side} (\w+);", netlist) for side in ("input", "output"))
    body = re.sub(r"input \w+;|endmodule", "", netlist[netlist.index(");") + 2 :])
    ports = [*inputs, *(f"c{copy}{name}" for copy in copies for name in outputs)]
    folder.mkdir(exist_ok=True)
    with (folder / "cells.v").open("w") as file:
        file.write(f"module top({', '.join(ports)});\ninput {', '.join(inputs)};\n")
        file.writelines(own.sub(f"c{copy}", body) for copy in copies)
        file.write("endmodule\n")
    first = sdf.index(" (CELL\n")
    with (folder / "cells.sdf").open("w") as file:
        file.write(sdf[:first])
        file.writelines(own.sub(f"c{copy}", sdf[first : sdf.rindex(")")]) for copy in copies)
        file.write(")\n")
    return each * len(copies)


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
            f"`timescale 1ps/1ps\nmodule bench; reg clock = 0; reg [{len(netlist.inputs) - 1}:0] i, next;\n"
            f"wire [{len(netlist.outputs) - 1}:0] o; integer source, sink; {instance(netlist)}\n"
            'initial begin\n$sdf_annotate("paths.sdf", under);\n'
            'source = $fopen("in.vec", "r"); sink = $fopen("icarus.out", "w");\n'
            f'while ($fscanf(source, "%b", next) > 0) begin #100 i = next; #{PERIOD_PS // 2} clock = 0;\n'
            f'#{PERIOD_PS // 2 - 100} $fwrite(sink, "%b\\n", o); clock = 1; end $fclose(sink); $finish; end endmodule\n'
        )
        options = ["-s", "bench", "-o", "paths", "-gspecify", "-Ttyp"]
        execute(["iverilog", *options, "cells.v", "models.v", "bench.v"], folder)

    def run(self, vectors: Path) -> Result:
        (self.folder / "in.vec").write_bytes(vectors.read_bytes())
        result = execute(["vvp", "-n", "paths"], self.folder)
        return {**result, "outputs": digest(self.folder / "icarus.out")}


class Verilator:
    """Its fastest settings on one thread. `build` is how long it took to compile."""

    def __init__(self, netlist: Netlist, folder: Path) -> None:
        self.folder = folder
        write_module(netlist, folder / "top.v")
        (folder / "buses.v").write_text(
            f"module buses(input clock, input [{len(netlist.inputs) - 1}:0] i,\n"
            f"output [{len(netlist.outputs) - 1}:0] o); {instance(netlist)} endmodule\n"
        )
        (folder / "main.cpp").write_text(
            '#include <cstdio>\n#include <cstring>\n#include "Vbuses.h"\n'
            f"const int I = {len(netlist.inputs)}, O = {len(netlist.outputs)};\n"
            'int main(int, char** args) { Vbuses top; FILE *in = fopen(args[1], "r"), *out = fopen("peer.out", "w");\n'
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
        self.build = execute(["verilator", *flags, *compiler, "buses.v", "top.v", "main.cpp"], folder)["wall"]

    def run(self, vectors: Path) -> Result:
        result = execute([self.folder / "obj_dir/Vbuses", vectors], self.folder)
        return {**result, "build": self.build, "outputs": digest(self.folder / "peer.out")}
