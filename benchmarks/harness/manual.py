"""The measured tables of the README and the manual, each with its suite, its circuits and the length of its runs."""

from dataclasses import dataclass
from pathlib import Path

from .choices import ROOT

ISCAS = ROOT / "benchmarks/iscas89/circuits"
LARGEST = ("s35932.bench", "s38417.bench", "s38584.1.bench")
TILINGS = ("s13207.1.bench:12", "s9234.1.bench:24", "s15850.1.bench:12")
THREE_CHIPS = ("exai_izhikevich_neuron", "histefan_top", "aiju_8080")
SIX_CHIPS = (*THREE_CHIPS[:2], "rejunity_1_58bit", "toivoh_retro_console", "MichaelBell_tinyQV", "lk_ans_top")
MORE_CHIPS = (
    "flappy_bird",
    "jv_sigdel",
    "kwilke_cdc_fifo",
    "dlmiles_poc_fskmodem_hdlctrx",
    "nicklausthompson_twi_monitor",
    "rejunity_fp4_mul_i8",
    "MichaelBell_latch_mem",
    "drburke3_top",
    "Counter_1_shivam",
    "ledcontroller_Gatsch",
)


@dataclass(frozen=True)
class Table:
    title: str
    suite: str
    circuits: tuple[str, ...]
    seconds: float = 5

    def locate(self, folders: list[Path]) -> tuple[list[str], list[str]]:
        """Returns the circuits that lie in some folders or among the ISCAS89 ones, and the names of the others."""
        found, missing = [], []
        for name in self.circuits:
            homes = [folder for folder in (*folders, ISCAS) if (folder / name.partition(":")[0]).exists()]
            if homes:
                found.append(str(homes[0] / name))
            else:
                missing.append(name)
        return found, missing


TABLES = (
    Table("Unit delays, against Icarus", "icarus", LARGEST),
    Table("What results cost", "watching", LARGEST, 3),
    Table("Routed chips", "chips", ("large", *THREE_CHIPS, *MORE_CHIPS), 2.5),
    Table("Synthesized circuits", "sdf", LARGEST[:2], 3),
    Table("A million cells", "load", ("s38417.bench",)),
    Table("Power", "power", THREE_CHIPS, 2.5),
    Table("Timing only what is observed", "observed", SIX_CHIPS, 40),
    Table("Under a testbench", "hosted", SIX_CHIPS, 20),
    Table("Against Verilator", "verilator", LARGEST),
    Table("The level loop", "loops", THREE_CHIPS, 3),
    Table("Words and event lists", "loops", ("s35932.bench", "b17.bench"), 3),
    Table("Slices of time", "slices", ("s38417.bench", "b17.bench", THREE_CHIPS[0]), 40),
    Table("Slices with waveforms", "waves", ("s38417.bench",), 20),
    Table("The default engine", "auto", ("s38417.bench",), 20),
    Table("Parts on threads", "threads", TILINGS),
    Table("Parts over TCP", "tcp", TILINGS),
    Table("Parts of routed chips", "parts", ("large", "chained"), 44),
    Table("Slices behind a testbench", "team", THREE_CHIPS[:1], 44),
)
