"""Other simulators on a .bench circuit of plain gates, under our timing rules."""

import re
from collections.abc import Iterator
from pathlib import Path

from .bench import Result, digest, execute

PRIMITIVES = {"buff": "buf", "inv": "not"}


class Netlist:
    def __init__(self, path: Path) -> None:
        text = re.sub(r"#.*", "", path.read_text())
        self.inputs = re.findall(r"(?im)^\s*INPUT\s*\(\s*(\S+?)\s*\)", text)
        self.outputs = re.findall(r"(?im)^\s*OUTPUT\s*\(\s*(\S+?)\s*\)", text)
        self.cells = [
            (kind.lower(), [net, *pins.replace(",", " ").split()])
            for net, kind, pins in re.findall(r"(\S+)\s*=\s*(\w+)\s*\((.*)\)", text)
        ]
        self.numbers: dict[str, int] = {}

    def wires(self, nets: list[str]) -> str:
        return ", ".join(f"w{self.numbers.setdefault(net, len(self.numbers))}" for net in nets)

    def body(self, gate_delay: str, capture: str) -> Iterator[str]:
        """Declarations and cells. `capture` has the places of Q and D as {0} and {1}."""
        states = {nets[0] for kind, nets in self.cells if kind == "dff"}
        for net in dict.fromkeys(self.inputs + [net for _, nets in self.cells for net in nets]):
            yield f"reg {self.wires([net])} = 0;" if net in states else f"wire {self.wires([net])};"
        for kind, nets in self.cells:
            if kind == "dff":
                yield "always @(posedge clock) " + capture.format(*self.wires(nets).split(", "))
            else:
                yield f"{PRIMITIVES.get(kind, kind)} {gate_delay} ({self.wires(nets)});"


class Icarus:
    """A tick is two time units, so the clock can rise between the last tick and the next vector."""

    def __init__(self, netlist: Netlist, period: int, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(exist_ok=True)
        lines = [
            f"module bench; reg clock = 0; reg [1:{len(netlist.inputs)}] vector; integer source, sink;",
            *netlist.body("#2", "{0} <= #3 {1};"),
            *(f"assign {netlist.wires([net])} = vector[{i}];" for i, net in enumerate(netlist.inputs, 1)),
            'initial begin source = $fopen("in.vec", "r"); sink = $fopen("icarus.out", "w");',
            'while ($fscanf(source, "%b", vector) > 0) begin',
            f'#{2 * period - 1} clock = 1; $fwrite(sink, "%b\\n", {{{netlist.wires(netlist.outputs)}}});',
            "#1 clock = 0; end $fclose(sink); $finish; end endmodule",
        ]
        (folder / "bench.v").write_text("\n".join(lines))
        execute(["iverilog", "-o", "bench.vvp", "bench.v"], folder)

    def run(self, vectors: Path) -> Result:
        """Times the simulation alone: compiling is not counted against Icarus."""
        (self.folder / "in.vec").write_bytes(vectors.read_bytes())
        result = execute(["vvp", "-n", "bench.vvp"], self.folder)
        return {**result, "outputs": digest(self.folder / "icarus.out")}
