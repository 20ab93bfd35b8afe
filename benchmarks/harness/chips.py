"""A placed and routed design with Tiny Tapeout's ports, and Icarus on its cells' functional models."""

import random
import re
import subprocess
from pathlib import Path

from .bench import Result, digest, execute

PERIOD_NS = 200
RESET_CYCLES = 20
OTHER_INPUTS = 18


class Chip:
    """A folder with chip.v and chip.sdf. A file `options` there adds to the options, as for a second clock."""

    def __init__(self, folder: Path, models: list[Path], work: Path) -> None:
        if not models:
            raise SystemExit("this suite needs the cells' Verilog models, each after --models")
        self.netlist, self.models, self.work = folder / "chip.v", models, work / folder.name
        self.work.mkdir(exist_ok=True)
        more = (folder / "options").read_text() if (folder / "options").exists() else ""
        libraries = " ".join(f"--library {path}" for path in models)
        self.options = f"{libraries} --sdf {folder / 'chip.sdf'} --period {PERIOD_NS}ns {more}"
        self.stimulus = f"--reset rst_n=0:{RESET_CYCLES} --weight ena=1"
        self.reading: list[str | Path] = [self.netlist, *libraries.split(), *more.split()]

    def has_clk_alone(self, launcher: Path) -> bool:
        """Whether its only clock is the port that the testbench drives as one."""
        said = subprocess.run([launcher, "info", "--ports", *self.reading], capture_output=True, text=True, check=True)
        columns = re.findall(r"^input columns (.*)", said.stdout, re.MULTILINE)[0].split()
        return "clk" not in columns and len(columns) == OTHER_INPUTS

    def vectors(self, count: int) -> Path:
        """Random inputs after a reset. A shorter file is the start of a longer one."""
        path = self.work / f"{count}.vec"
        if not path.exists():
            bits = random.Random(1)
            rows = (
                f"1 {cycle >= RESET_CYCLES:d} {bits.getrandbits(8):08b} {bits.getrandbits(8):08b}\n"
                for cycle in range(count)
            )
            path.write_text("ena rst_n ui_in uio_in\n" + "".join(rows))
        return path

    def compile_for_icarus(self) -> None:
        top = re.findall(r"^module (\w+)", self.netlist.read_text(), re.MULTILINE)[-1]
        (self.work / "bench.v").write_text(
            f"""`timescale 1ns/1ps
module bench;
  reg clk = 0, ena, rst_n, e, r; reg [7:0] ui_in, uio_in, a, b; wire [7:0] uio_oe, uio_out, uo_out;
  reg [8 * 999:1] text; integer source, sink;
  {top} under(.clk(clk), .ena(ena), .rst_n(rst_n), .ui_in(ui_in), .uio_in(uio_in),
    .uio_oe(uio_oe), .uio_out(uio_out), .uo_out(uo_out));
  initial begin
    sink = $value$plusargs("vectors=%s", text); source = $fopen(text, "r"); sink = $fgets(text, source);
    sink = $fopen("icarus.out", "w");
    while ($fscanf(source, "%b %b %b %b", e, r, a, b) > 0) begin
      #5 {{ena, rst_n, ui_in, uio_in}} = {{e, r, a, b}};
      #{PERIOD_NS // 2 - 5} clk = 0;
      #{PERIOD_NS // 2} $fwrite(sink, "%b\\n", {{uio_oe, uio_out, uo_out}} ^ 24'b0); clk = 1;
    end
    $fclose(sink); $finish;
  end
endmodule
"""
        )
        sources = [*self.models, self.netlist, "bench.v"]
        execute(["iverilog", "-s", "bench", "-o", "bench", "-DFUNCTIONAL", "-DUNIT_DELAY=#1", *sources], self.work)

    def run_icarus(self, cycles: int) -> Result:
        result = execute(["vvp", "-n", "bench", f"+vectors={self.vectors(cycles)}"], self.work)
        return {**result, "outputs": digest(self.work / "icarus.out")}
