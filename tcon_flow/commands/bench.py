"""`tcon bench`."""

import argparse
import json
import os
import platform
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from tcon_flow.benchmark.components import time_components
from tcon_flow.benchmark.memory import peak_mib
from tcon_flow.benchmark.other_checkout import WORKLOADS, CheckoutComparison, require_checkout
from tcon_flow.benchmark.speed import SpeedTest, Timed
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.inputs.request import RunRequest
from tcon_flow.options.common import add_out, positive, user_path
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES

_FORMAT = 1
_FILE = "bench.json"
_PROFILE = "quality-dimming"
_FULL_HD = 1920, 1080
_ICARUS_SIZE, _ICARUS_FRAMES = (128, 72), 10
_VERILATOR_FRAMES = 12
_MEMORY_FRAMES = 5, 50
# Each figure's target, and whether that is a minimum (1) or a maximum (-1).
_TARGETS = {
    "icarus_vs_bare": (0.7, 1),
    "verilator_vs_bare": (0.5, 1),
    "verilator_vs_per_clock": (30, 1),
    "video_vs_axi": (2, 1),
    "lvds_vs_axi": (0.5, 1),
    "peak_memory_mib": (1024, -1),
    "memory_growth": (1.2, -1),
}
_PARTS = ("icarus", "verilator", "components", "memory")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--input",
        default="pattern:scene-cut",
        help="what to play, as for `tcon sim` (default: %(default)s)",
    )
    parser.add_argument(
        "--repeats",
        type=positive,
        default=2,
        metavar="N",
        help="rounds of timing; each side counts its fastest (default: %(default)s)",
    )
    parser.add_argument(
        "--only", choices=_PARTS, action="append", help="measure just this part; may be repeated"
    )
    parser.add_argument(
        "--against",
        type=user_path,
        metavar="DIR",
        help="time a command against the checkout in DIR; other parts then need --only",
    )
    parser.add_argument(
        "--workload",
        choices=WORKLOADS,
        help="what --against times: `tcon sim` on Icarus, or a hand-off (default: gamma)",
    )
    add_out(parser, "bench")


def run(arguments: argparse.Namespace) -> int:
    """The figures are measurements, not checks: a missed target is printed, and the exit is 0."""
    parts, figures = arguments.only or (() if arguments.against else _PARTS), {}
    if arguments.against:
        require_checkout(arguments.against)
    elif arguments.workload:
        raise InputError("--workload needs --against")
    against = {}
    runs: dict[str, Timed] = {}
    with exclusive(arguments.out), tempfile.TemporaryDirectory(prefix="tcon-") as scratch:
        folder = OutputFolder.prepare(arguments.out, names=[_FILE], owner="bench")

        def speed_test(simulator: str, size: tuple[int, int], frames: int) -> SpeedTest:
            place = Path(scratch, simulator)
            place.mkdir()
            request = RunRequest(PROFILES[_PROFILE], (arguments.input,), place, frames, size)
            return SpeedTest(simulator, request.open(), place)

        if "icarus" in parts:
            icarus = speed_test("icarus", _ICARUS_SIZE, _ICARUS_FRAMES)
            sides = {"icarus_checked": icarus.checked, "icarus_bare": icarus.bare}
            runs |= _fastest(sides, arguments.repeats)
            figures["icarus_vs_bare"] = runs["icarus_checked"].rate / runs["icarus_bare"].rate
        if "verilator" in parts:
            compiled = speed_test("compiled", _FULL_HD, _VERILATOR_FRAMES)
            names = "checked", "bare", "per_clock"
            sides = {f"verilator_{name}": getattr(compiled, name) for name in names}
            runs |= _fastest(sides, arguments.repeats)
            for name in names[1:]:
                ratio = runs["verilator_checked"].rate / runs[f"verilator_{name}"].rate
                figures[f"verilator_vs_{name}"] = ratio
        if "components" in parts:
            pairs = time_components(_ICARUS_SIZE, 2 * arguments.repeats, Path(scratch))
            runs |= {f"components_{name}": timed for name, timed in pairs.items()}
            for name in ("video", "lvds"):
                figures[f"{name}_vs_axi"] = pairs["axi"].cpu_seconds / pairs[name].cpu_seconds
        if "memory" in parts:
            words = [arguments.input, "--profile", _PROFILE, "--size", "{}x{}".format(*_FULL_HD)]
            words += ["--simulator=verilator", "--entry=words", "--out", f"{scratch}/sim"]
            peak_mib([*words, "--frames=1"])  # builds, so that no compiler is counted
            short, long = (peak_mib([*words, f"--frames={count}"]) for count in _MEMORY_FRAMES)
            figures |= {"peak_memory_mib": max(short, long), "memory_growth": long / short}
        if arguments.against:
            workload = WORKLOADS[arguments.workload or "gamma"]
            pair = CheckoutComparison(
                arguments.against, workload, arguments.input, Path(scratch, "pair")
            )
            rounds = [pair.cpu_seconds() for _ in range(arguments.repeats)]
            totals = {side: sum(seconds[side] for seconds in rounds) for side in rounds[0]}
            figures[workload.figure] = totals["other"] / totals["this"]
            against = {"against": {"folder": str(arguments.against), "cpu_seconds": rounds}}

        missed = [
            name
            for name, (target, sign) in _TARGETS.items()
            if name in figures and sign * figures[name] < sign * target
        ]
        report = {
            "version": _FORMAT,
            **{name: round(figure, 3) for name, figure in figures.items()},
            "missed": missed,
            "input": arguments.input,
            "runs": {name: asdict(timed) for name, timed in runs.items()},
            **against,
            "machine": {"cores": os.cpu_count(), "processor": platform.machine()},
        }
        folder.write(_FILE, json.dumps(report, indent=1) + "\n")
    for name, figure in figures.items():
        if name not in _TARGETS:
            print(f"{name:24}{figure:8.2f}  times as fast as {arguments.against}, in CPU time")
            continue
        target, sign = _TARGETS[name]
        verdict = "MISSES" if name in missed else "meets"
        print(f"{name:24}{figure:8.2f}  {verdict} {'at least' if sign > 0 else 'at most'} {target}")
    return 0


def _fastest(sides: dict[str, Callable[[], Timed]], repeats: int) -> dict[str, Timed]:
    """The sides take turns, so that a busy spell on the machine does not favour one."""
    rounds: dict[str, list[Timed]] = {name: [] for name in sides}
    for _ in range(repeats):
        for name, side in sides.items():
            rounds[name].append(timed := side())
            print(f"{name:24}{timed.rate:12,.0f} clocks/s", file=sys.stderr)
    return {name: min(times, key=lambda timed: timed.seconds) for name, times in rounds.items()}
