"""Injects a stuck-at fault on each output of tcon_top, to show that every pin is checked."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tb.sequences.exercise import quick_design
from tb.verilog_reader.module import read_verilog
from tcon_flow.handoff.modules import Port, read_module
from tcon_flow.sim.plan import Plan
from tcon_flow.sim.play import Player
from tcon_flow.simulators.designs import build_harness
from tcon_flow.simulators.simulation import Simulation, SimulationFailed
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.verilator import build_verilator
from tcon_spec.design import BURST_BEATS, Design

_TIED = re.compile(r"m_axi_(a[wr](id|len|size|burst|cache|prot)|wstrb|[br]ready)")


class Stuck(NamedTuple):
    pin: str
    bit: int
    level: int

    def __str__(self) -> str:
        return f"{self.pin}[{self.bit}] stuck at {self.level}"

    @property
    def plusargs(self) -> tuple[str, ...]:
        return f"+stuck_{self.pin}={self.bit}", f"+stuck_at={self.level}"


def stuck_pins(build: Design, rtl: Path) -> list[Stuck]:
    """Both stuck-at faults of each output bit, except bits that the build ties to a constant."""
    return [
        Stuck(port.name, bit, level)
        for port in read_module(rtl, "tcon_top").ports
        if port.is_output
        for bit in _moving_bits(build, port)
        for level in (0, 1)
    ]


def write_stuck_at_rtl(rtl: Path, folder: Path) -> Path:
    """A copy whose top injects the stuck-at fault that plusargs select, so one build serves all."""
    shutil.copytree(rtl, folder)
    top = read_verilog(rtl / "tcon_top.v")
    text, ports = top.text, read_module(rtl, "tcon_top").ports
    (folder / "tcon_original.v").write_text(text.replace("module tcon_top", "module tcon_original"))
    lines = [text[text.index("`timescale") : top.header_end], "reg level;"]
    lines.append('initial if (!$value$plusargs("stuck_at=%d", level)) level = 0;')
    for name, width in ((port.name, port.width) for port in ports if port.is_output):
        lines += [
            f"integer {name}_bit;",
            f'initial if (!$value$plusargs("stuck_{name}=%d", {name}_bit)) {name}_bit = {width};',
            f"wire [{width - 1}:0] {name}_good;",
            f"wire [{width - 1}:0] {name}_mask = {width}'d1 << {name}_bit;",
            f"assign {name} = level ? {name}_good | {name}_mask : {name}_good & ~{name}_mask;",
        ]
    joined = ", ".join(f".{port.name}({port.name}{'_good' * port.is_output})" for port in ports)
    lines += [f"tcon_original original ({joined});", "endmodule", "`default_nettype wire\n"]
    (folder / "tcon_top.v").write_text("\n".join(lines))
    return folder


def missed_by_testbench(bench: Path, faulty: Path, faults: Iterable[Stuck]) -> list[Stuck]:
    """Runs a hand-off's testbench, on Verilator since Icarus would take hours over every pin."""
    sources = [*sorted(bench.glob("*.v")), *files_under(faulty, "tcon_top")]
    executable = build_verilator(sources, "tcon_bench", flags=["--timing", "--main"])
    options = re.findall(r" (\+\w+=\w+)", (bench / "run.sh").read_text())

    def verdict(*plusargs: str) -> str:
        command = [str(executable), *options, *plusargs]
        run = subprocess.run(command, cwd=bench, capture_output=True, text=True)
        found = re.search("^(PASS|FAIL):.*", run.stdout, re.MULTILINE)
        return found[0] if found and (found[1] == "PASS") == (not run.returncode) else run.stdout

    if not (baseline := verdict()).startswith("PASS"):
        raise SimulationFailed(f"the testbench fails with no pin stuck: {baseline}")
    return [fault for fault in faults if not verdict(*fault.plusargs).startswith("FAIL")]


def missed_by_sim(build: Design, faulty: Path, faults: Iterable[Stuck]) -> list[Stuck]:
    """Runs `tcon sim --rtl` on one black frame, the input that toggles the fewest pins."""
    design = quick_design(build)
    black = np.zeros((design.raster.height, design.raster.width, 3), np.uint8)

    def mismatches(*plusargs: str) -> list[str]:
        with tempfile.TemporaryDirectory() as scratch:
            simulation = Simulation("compiled", faulty, Path(scratch), plusargs=plusargs)
            player = Player(Plan(build, design, every_pin=True), lambda _: None)
            player.play(simulation, command, [black])
        return [str(found) for scoreboard in player.scoreboards for found in scoreboard.mismatches]

    command = build_harness(Simulation("compiled", faulty, faulty), build)
    if sound := mismatches():
        raise SimulationFailed(f"the run fails with no pin stuck: {sound[0]}")
    return [fault for fault in faults if not mismatches(*fault.plusargs)]


def outside_memory(faults: Iterable[Stuck]) -> list[Stuck]:
    """`tcon sim` does not promise to move every bit of an AXI address."""
    return [fault for fault in faults if not fault.pin.startswith("m_axi_")]


def _moving_bits(build: Design, port: Port) -> Iterator[int]:
    is_idle = port.name.startswith("eeprom_") and build.settings.boot.source != "eeprom"
    for bit in range(0 if is_idle or _TIED.fullmatch(port.name) else port.width):
        within_burst = port.name.endswith("addr") and 1 << bit < 4 * build.links * BURST_BEATS
        is_padding = port.name == "m_axi_wdata" and bit % 32 >= 24
        is_never_set = port.name in ("s_axi_bresp", "s_axi_rresp") and bit == 0
        if not (within_burst or is_padding or is_never_set):
            yield bit
