"""The options of `tcon regress`, and the selection of jobs that they ask for."""

import argparse
import re

from tb.catalog import SIMULATORS, SUITES
from tcon_flow.options.common import user_path
from tcon_flow.options.tests import add_build_arguments, add_shared_arguments, between, target_from
from tcon_flow.regress.selection import Selection
from tcon_flow.simulators.cocotb_runner import check_installed, runner_simulators
from tcon_spec.errors import InputError
from tcon_spec.names import choose_name


def add_regress_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--suite", choices=SUITES, default="ci", help="each holds those before it (ci)")
    add("--skip-slow", action="store_true", help="leave out the slowest tests, as `make test` does")
    add("--seeds", type=between(1, 10_000), default=1, metavar="N", help="seeds to run (1)")
    add(
        "--simulator",
        default="auto",
        metavar="S",
        help=f"{', '.join(SIMULATORS)}, or any that cocotb's runner knows, such as questa, vcs or "
        "xcelium (each test's usual)",
    )
    for name, step in (("build", "compiler"), ("sim", "run")):
        add(
            f"--{name}-arg",
            action="append",
            default=[],
            metavar="ARG",
            help=f"pass this to the simulator's {step}, as --{name}-arg=-X; may be repeated",
        )
    add("--coverage", action="store_true", help="merge functional, line, branch and toggle")
    add("--waves", action="store_true", help="keep each job's log, and all its waves as VCD")
    add("--failure-waves", action="store_true", help="keep FST of the frames around each failure")
    add("--shard", type=_shard, metavar="I/N", help="run one of N shares of the jobs, such as 1/4")
    add("--rerun-failed", action="store_true", help="run the failed and unfinished jobs of --out")
    add("--time-limit", type=between(1, 10**6), metavar="S", help="for each job (each test's own)")
    add("--scheduler", metavar="ADDRESS", help="send the jobs to Dask, as tcp://HOST:PORT")
    add("--plan", type=user_path, metavar="DIR", help="the test plan that goes with --tests")
    add("--list", action="store_true", help="print the jobs, and run none")
    add_shared_arguments(parser, "regress")
    add_build_arguments(parser)


def selection_from(arguments: argparse.Namespace) -> Selection:
    if arguments.waves and arguments.failure_waves:
        raise InputError("give --waves or --failure-waves, not both")
    return Selection(
        arguments.suite,
        tuple(arguments.names),
        arguments.seed,
        arguments.seeds,
        _simulator(arguments),
        arguments.coverage,
        arguments.waves,
        target_from(arguments),
        arguments.time_limit,
        arguments.skip_slow,
        arguments.shard,
        arguments.failure_waves,
        tuple(arguments.build_arg),
        tuple(arguments.sim_arg),
    )


def _simulator(arguments: argparse.Namespace) -> str | None:
    name = arguments.simulator
    if name in ("ghdl", "nvc"):
        raise InputError(f"--simulator {name}: it simulates only VHDL, and the design is Verilog")
    if name not in ("auto", *SIMULATORS):
        name = choose_name(name, ("auto", *SIMULATORS, *runner_simulators()), "simulator")
    if name == "auto":
        if arguments.build_arg or arguments.sim_arg:
            raise InputError("--build-arg and --sim-arg are for one simulator; add --simulator")
        return None
    if arguments.coverage and name not in ("verilator", "compiled"):
        raise InputError(f"--coverage needs Verilator, since {name} counts none; drop --simulator")
    if name not in SIMULATORS and not (arguments.scheduler or arguments.list):
        check_installed(name)
    return str(name)


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError(f"{text} is not a shard; those of four are 1/4 to 4/4")
    return int(found[1]), int(found[2])
