"""Command-line options that `tcon regress` and `tcon mutate` share."""

import argparse
from collections.abc import Callable

from tb.catalog import TESTS
from tcon_flow.options.common import add_out
from tcon_flow.regress.local import cores

_MOST_SEED = 2**31 - 1


def add_shared_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add(
        "-k",
        dest="names",
        action="append",
        default=[],
        metavar="NAME",
        help="a test's whole name, or a part of the names in the suite; may be repeated",
    )
    add("--seed", type=between(0, _MOST_SEED), default=1, metavar="N", help="first seed (1)")
    add(
        "-j",
        "--jobs",
        type=between(1, 1024),
        default=cores(),
        metavar="N",
        help="jobs at once (one for each core)",
    )
    add("--tests", default=TESTS, metavar="PACKAGE", help="your own tests, on the PYTHONPATH")
    add_out(parser, command)


def between(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
        return int(text)

    return whole_number
