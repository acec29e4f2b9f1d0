"""`tcon patents`."""

import argparse
import os

from tcon_flow.options.common import add_out, picture_size, positive
from tcon_spec.profiles import PATENT_OF_PROFILE
from tcon_spec.settings import Settings

_PHOTOGRAPH = "sample:chelsea"
_SIZE = 72, 48


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="*", metavar="INPUT", help=f"as for `tcon sim` (default: {_PHOTOGRAPH})"
    )
    parser.add_argument(
        "--size",
        type=picture_size,
        default=_SIZE,
        metavar="WxH",
        help="crop and scale to this size, small enough for Icarus (default: {}x{})".format(*_SIZE),
    )
    parser.add_argument(
        "--frames",
        type=positive,
        metavar="N",
        help="truncate the input to N frames, or repeat its last frame",
    )
    parser.add_argument(
        "--profile",
        action="append",
        choices=PATENT_OF_PROFILE,
        metavar="NAME",
        help=f"run only this profile, one of {', '.join(PATENT_OF_PROFILE)}; may be repeated",
    )
    parser.add_argument(
        "-j",
        "--jobs",
        type=positive,
        default=os.cpu_count() or 1,
        metavar="N",
        help="simulations at once (default: one for each core)",
    )
    add_out(parser, "patents")


def run(arguments: argparse.Namespace) -> int:
    from tcon_flow.inputs.request import RunRequest
    from tcon_flow.patents import run_patents

    profiles = list(dict.fromkeys(arguments.profile or PATENT_OF_PROFILE))
    inputs, (width, height) = arguments.inputs or [_PHOTOGRAPH], arguments.size
    print(
        f"{' '.join(inputs)} at {width}x{height}, as serial LVDS under cocotb on Icarus", flush=True
    )
    passed = True
    clip = RunRequest(
        Settings(), tuple(inputs), arguments.out, arguments.frames, arguments.size, "crop"
    )
    for profile, result in run_patents(clip, profiles, arguments.jobs):
        passed &= result.passed
        compared = result.compared
        assert compared
        print(
            f"{'PASSED' if result.passed else 'FAILED'}  {PATENT_OF_PROFILE[profile]:14}  "
            f"{compared.pixels:6,} pixels  {compared.pwm_periods:2,} PWM periods  "
            f"{compared.bus_bytes:2,} I2C bytes  {arguments.out / profile / 'report.html'}",
            flush=True,
        )
        if not result.passed:
            print(f"        {result.first_mismatch}", flush=True)
    return 0 if passed else 1
