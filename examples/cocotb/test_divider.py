"""The same tests run on the RTL (`make`) and on the netlist with its delays (`make GATES=yes`)."""

import random
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge, Timer


async def reset(dut: Any) -> None:
    Clock(dut.clk, 10, unit="ns").start()
    dut.enable.value = 0
    dut.reset_n.value = 0
    await ClockCycles(dut.clk, 2, rising=False)
    dut.reset_n.value = 1


@cocotb.test()
async def counts_while_enabled(dut: Any) -> None:
    await reset(dut)
    choices = random.Random(1)
    expected = 0
    for _ in range(200):
        enable = choices.getrandbits(1)
        dut.enable.value = enable
        await FallingEdge(dut.clk)
        expected = (expected + enable) % 4
        assert dut.count.value == expected


@cocotb.test()
async def resets_between_edges(dut: Any) -> None:
    await reset(dut)
    dut.enable.value = 1
    await ClockCycles(dut.clk, 3, rising=False)
    assert dut.count.value == 3
    dut.reset_n.value = 0
    await Timer(1, unit="ns")
    assert dut.count.value == 0
