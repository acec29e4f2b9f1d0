"""Compiles a user's design, and runs the suite on it in a simulator."""

import pickle
import re
from collections.abc import Iterable
from pathlib import Path

from scoreboards.compliance.suite import Sequences
from scoreboards.compliance.verdict import Verdict
from tcon_flow.check.design_file import DesignFile
from tcon_flow.check.in_simulator import JOB_FILE, VERDICT_FILE
from tcon_flow.files.cache import digest
from tcon_flow.simulators.cocotb_run import RESULTS_FILE, build_for_cocotb, run_cocotb
from tcon_flow.simulators.simulation import LOG_FILE, WAVES_FILE, Simulation
from tcon_spec.errors import InputError, ToolError


def simulate(design: DesignFile, sequences: Sequences, simulation: Simulation) -> Verdict:
    folder = simulation.folder
    flags = compiler_flags(design, simulation.simulator)
    try:
        command = build_for_cocotb(simulation, design.sources, design.top, flags)
    except ToolError as error:
        if f" on {design.top}:" not in str(error):  # the compiler did not run
            raise
        raise InputError(f"{design.path}: the design does not compile: {error}") from None
    (folder / JOB_FILE).write_bytes(pickle.dumps((design, sequences)))
    # $readmemh finds its files as if the simulator ran in the design file's folder.
    for entry in design.path.absolute().parent.iterdir():
        if entry.name not in (JOB_FILE, VERDICT_FILE, RESULTS_FILE, LOG_FILE, WAVES_FILE):
            (folder / entry.name).symlink_to(entry)
    run_cocotb(simulation, command, design.top, "tcon_flow.check.in_simulator")
    outcome: Verdict | InputError = pickle.loads((folder / VERDICT_FILE).read_bytes())
    if isinstance(outcome, InputError):
        raise InputError(f"{design.path}: {outcome}")
    return outcome


def compiler_flags(design: DesignFile, simulator: str) -> list[str]:
    folders = list(dict.fromkeys([*design.includes, *(each.parent for each in design.sources)]))
    parameter = f"-P{design.top}." if simulator == "icarus" else "-G"
    return [
        *(f"{parameter}{name}={value}" for name, value in design.parameters.items()),
        *(f"-D{name}={value}" for name, value in design.defines.items()),
        *(f"-I{folder}" for folder in folders),
        # Builds are cached by their sources and flags, and an edited header must force a new one.
        f"-DTCON_HEADERS_{digest(_headers(design.sources, folders))}",
        *(["--timing", "-Wno-fatal"] if simulator == "verilator" else []),
    ]


def _headers(sources: Iterable[Path], folders: list[Path]) -> list[Path]:
    found, waiting = set[Path](), list(sources)
    while waiting:
        text = waiting.pop().read_text(errors="replace")
        for name in re.findall(r'`include\s*"([^"]+)"', text):
            new = {(each / name).resolve() for each in folders if (each / name).is_file()} - found
            found |= new
            waiting += new
    return sorted(found)
