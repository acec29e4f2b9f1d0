"""`tcon check`: run a patent's compliance suite on a user's design."""

import argparse
import shlex
import tempfile
from dataclasses import replace
from pathlib import Path

from scoreboards.compliance.scope import timing_of
from scoreboards.compliance.sequences import RANDOM_FRAMES, sequences_for
from tcon_flow.check.design_file import DesignFile, read_design_file, verilog_value
from tcon_flow.check.report import REPORTS, Report
from tcon_flow.check.simulate import simulate
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.options.common import add_out, positive, print_notes, user_path
from tcon_flow.simulators.simulation import LOG_FILE, WAVES_FILE, Simulation
from tcon_spec.errors import InputError
from tcon_spec.profiles import PATENT_OF_PROFILE

_LONG_RUN_CLOCKS = 5_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("design", type=user_path, metavar="DESIGN.toml", help="its sources, pins and settings")
    add("--set", action="append", default=[], metavar="SECTION.KEY=VALUE", help="a setting")
    add("--parameter", action="append", default=[], metavar="NAME=VALUE", help="of the top module")
    add("--simulator", choices=("icarus", "verilator"), default="icarus", help="default: icarus")
    add("--seed", type=positive, default=1, metavar="N", help="default: 1")
    add(
        "--random-frames",
        type=positive,
        default=RANDOM_FRAMES,
        metavar="N",
        help=f"after the directed sequences (default: {RANDOM_FRAMES})",
    )
    add("--time-limit", type=positive, metavar="SECONDS", help="for the simulation (default: none)")
    add("--waves", action="store_true", help=f"write {WAVES_FILE}")
    add_out(parser, "check")


def run(arguments: argparse.Namespace) -> int:
    notes: list[str] = []
    design = _with_parameters(read_design_file(arguments.design, arguments.set, notes), arguments)
    sequences = sequences_for(design.settings, design.lag, arguments.seed, arguments.random_frames)
    timing, frames = timing_of(design.settings), sum(map(len, sequences.values()))
    if (clocks := frames * timing.h_total * timing.v_total) > _LONG_RUN_CLOCKS:
        notes.append(f"the run has {clocks:,} pixel times; a smaller video.timing is much quicker")
    print_notes(notes)
    with exclusive(arguments.out), tempfile.TemporaryDirectory(prefix="tcon-") as scratch:
        kept = [LOG_FILE, *[WAVES_FILE] * arguments.waves]
        folder = OutputFolder.prepare(arguments.out, design.sources, [*REPORTS, *kept], "check")
        patent = PATENT_OF_PROFILE[design.profile]
        print(f"Checking {design.top} against {patent}, with {frames} frames", flush=True)
        simulation = Simulation(
            arguments.simulator,
            design.path.parent,
            Path(scratch),
            waves=arguments.waves,
            seconds=arguments.time_limit,
        )
        try:
            verdict = simulate(design, sequences, simulation)
        finally:
            for name in kept:
                if Path(scratch, name).exists():
                    folder.copy(name, Path(scratch, name))
        report = Report(design, verdict, arguments.simulator, arguments.seed, _replay(arguments))
        report.write(folder)
    print(*report.lines(), sep="\n")
    word = "PASSED" if verdict.passed else "FAILED"
    print(f"{word}: {report.figure}. Report: {arguments.out / REPORTS[0]}")
    return int(not verdict.passed)


def _with_parameters(design: DesignFile, arguments: argparse.Namespace) -> DesignFile:
    parameters = dict(design.parameters)
    for given in arguments.parameter:
        name, equals, value = given.partition("=")
        if not (name and equals and value):
            raise InputError(f"--parameter {given}: write it as NAME=VALUE")
        parameters[name.strip()] = verilog_value(value)
    return replace(design, parameters=parameters)


def _replay(arguments: argparse.Namespace) -> str:
    words = ["tcon", "check", str(arguments.design)]
    for option in ("set", "parameter"):
        words += [word for each in getattr(arguments, option) for word in (f"--{option}", each)]
    for option, default in (("simulator", "icarus"), ("seed", 1), ("random-frames", RANDOM_FRAMES)):
        if (value := getattr(arguments, option.replace("-", "_"))) != default:
            words += [f"--{option}", str(value)]
    return shlex.join([*words, "--waves"])
