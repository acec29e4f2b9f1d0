"""`tcon sim`."""

import argparse

from tcon_flow.options.clip import add_clip_options, request_from
from tcon_flow.options.common import add_out, user_path
from tcon_flow.results import summary
from tcon_flow.simulators.simulation import WAVES_FILE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_clip_options(parser)
    group = parser.add_argument_group("simulation")
    group.add_argument(
        "--simulator",
        choices=("auto", "icarus", "verilator"),
        default="auto",
        help="auto selects Icarus for small runs and Verilator for large ones",
    )
    group.add_argument(
        "--entry",
        choices=("auto", "serial", "words"),
        default="auto",
        help="where the video enters: as serial LVDS bits, or as 7-bit words, which is faster",
    )
    group.add_argument(
        "--rtl",
        type=user_path,
        metavar="DIR",
        help="check this Verilog, from this release's generate or handoff; it may be edited",
    )
    group.add_argument("--waves", action="store_true", help="also write the waveforms")
    add_out(parser, "sim")


def run(arguments: argparse.Namespace) -> int:
    request = request_from(arguments, arguments.rtl)
    from tcon_flow.sim import run_sim

    result = run_sim(request, arguments.simulator, arguments.entry, arguments.waves)
    print(summary(result, request.out, WAVES_FILE if arguments.waves else None))
    return 0 if result.passed else 1
