"""Steps that test the deliverables: the hand-off folder, the netlist and the package."""

import tempfile
from pathlib import Path

from tb.catalog import FULL
from tcon_flow.files.prefix import USUAL
from tcon_flow.generate import verilog_for
from tcon_flow.handoff.folder import write_handoff
from tcon_flow.signoff import asic, installs, stuck_pins
from tcon_flow.signoff.folder_checks import check_a_copy, run_testbench
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.steps.runs import regress
from tcon_flow.signoff.targets import CHECKED_BUILDS, FPGA_TARGETS
from tcon_spec.design import Design, design_for
from tcon_spec.profiles import DEFAULT_PROFILE

_GATE_LEVEL_SECONDS = 4 * 3600  # gates are some twenty times slower than the Verilog


def handoff(request: Request) -> Outcome:
    """A copied hand-off passes its checksums, its testbench, FuseSoC and the C compilers"""
    builds = {
        name: CHECKED_BUILDS[name]
        for name in (DEFAULT_PROFILE, "full-one-link", "axi-lite-scanned")
    }
    results: dict[str, str | None] = {}
    for name, design in ({"given": request.design} if request.design else builds).items():
        with tempfile.TemporaryDirectory() as scratch:
            write_handoff(design, Path(scratch))
            tried = check_a_copy(Path(scratch))
        results |= {f"{name}: {check}": fault for check, fault in tried.items()}
    return Outcome.of(results)


def pins(request: Request) -> Outcome:
    """Each output, stuck at 0 and at 1, fails the hand-off's testbench and `tcon sim --rtl`"""
    build = Design((request.design or FULL).settings.changed(build={"prefix": USUAL}))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "handoff")
        write_handoff(build, folder)
        faults = stuck_pins.stuck_pins(build, folder / "rtl")
        faulty = stuck_pins.write_stuck_at_rtl(folder / "rtl", Path(scratch, "faulty"))
        in_sim = stuck_pins.outside_memory(faults)
        missed = {
            f"the testbench, {len(faults)} faults": stuck_pins.missed_by_testbench(
                folder / "bench", faulty, faults
            ),
            f"tcon sim, {len(in_sim)} faults": stuck_pins.missed_by_sim(build, faulty, in_sim),
        }
    return Outcome.of({name: ", ".join(map(str, left)) or None for name, left in missed.items()})


def netlist(request: Request) -> Outcome:
    """The synthesised gates pass the smoke tests on Icarus, with every flip-flop X at the start"""
    liberty = asic.find_liberty(request.liberty)
    # The smoke tests' build has asynchronous resets, so the hand-off covers synchronous ones.
    settings = FPGA_TARGETS["quality-1080p"].design.settings.changed(build={"reset": "sync"})
    with tempfile.TemporaryDirectory() as scratch:
        full, gates, folder = (Path(scratch, name) for name in ("full", "gates", "handoff"))
        write_handoff(design_for(settings), folder)
        asic.write_simulation_folder(asic.map_to_cells(folder / "rtl", liberty), gates)
        handed_off = run_testbench(folder, *sorted(gates.glob("*.v")))
        asic.write_simulation_folder(asic.map_to_cells(verilog_for(FULL), liberty), full)
        options = ["--simulator", "icarus", "--time-limit", str(_GATE_LEVEL_SECONDS)]
        smoke = regress(request, "--suite", "smoke", "--rtl", str(full), *options)
    results = {
        "smoke tests, full": smoke.fault,
        f"hand-off testbench, {DEFAULT_PROFILE} with synchronous resets": handed_off,
    }
    return Outcome.of(results)


def install(request: Request) -> Outcome:
    """sim, regress and handoff run from a wheel and a git URL, and block tests from the wheel"""
    with tempfile.TemporaryDirectory() as scratch:
        return Outcome.of(installs.check_installs(Path(scratch)))
