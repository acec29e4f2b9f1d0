"""Command-line options that `tcon regress`, `tcon mutate` and `tcon prove` share."""

import argparse
from collections.abc import Callable
from importlib.machinery import PathFinder

from tb.catalog import TESTS
from tb.user_tests import module_name
from tcon_flow.generate import SETTINGS_FILE
from tcon_flow.options.common import add_out, add_settings, settings_from, user_path
from tcon_flow.regress.local import cores
from tcon_flow.regress.target import Target
from tcon_flow.rtl_folder import find_rtl, read_build
from tcon_spec.design import design_for
from tcon_spec.errors import InputError

_MOST_SEED = 2**31 - 1


def add_shared_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add(
        "-k",
        dest="names",
        action="append",
        default=[],
        metavar="NAME",
        help="a test's full name, or a substring of names in the suite; may be repeated",
    )
    add(
        "--seed",
        type=between(0, _MOST_SEED),
        default=1,
        metavar="N",
        help="first seed (default: 1)",
    )
    add(
        "-j",
        "--jobs",
        type=between(1, 1024),
        default=cores(),
        metavar="N",
        help="parallel jobs (default: one per core)",
    )
    add(
        "--tests",
        type=_tests_module,
        default=TESTS,
        metavar="PATH",
        help="your own tests: a folder, a file, or a package on the PYTHONPATH",
    )
    add_out(parser, command)


def add_build_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rtl",
        type=user_path,
        metavar="DIR",
        help="use this Verilog, from this release's generate or handoff; it may be edited",
    )
    add_settings(parser)


def target_from(arguments: argparse.Namespace) -> Target | None:
    """The build that `add_build_arguments` asked for; None if they named none."""
    words = ["--profile", arguments.profile] * (arguments.profile is not None)
    words += [word for file in arguments.config for word in ("--config", str(file))]
    words += [word for setting in arguments.set for word in ("--set", setting)]
    if arguments.rtl is None:
        return Target(design_for(settings_from(arguments)), None, tuple(words)) if words else None
    folder = find_rtl(arguments.rtl).absolute()
    stored = read_build(folder)
    if not (stored or words):
        raise InputError(
            f"--rtl {arguments.rtl}: it needs the {SETTINGS_FILE} that came with the Verilog, "
            "or the --profile, --config and --set that made it"
        )
    asked = stored
    if words or not asked:
        asked = design_for(settings_from(arguments, stored.settings if stored else None))
    if stored and asked != stored:
        raise InputError(
            f"--rtl {arguments.rtl}: it was generated with other settings than these; "
            "give --rtl alone, or the settings alone"
        )
    return Target(asked, folder, ("--rtl", str(folder), *words))


def _tests_module(text: str) -> str:
    """A package on the PYTHONPATH keeps its name, unless that is ours too."""
    path = user_path(text)
    is_path = "/" in text or text.endswith(".py")
    if not is_path and (not path.exists() or (text != "tb" and PathFinder.find_spec(text))):
        return text
    if not (path.is_dir() or (path.is_file() and path.suffix == ".py")):
        raise argparse.ArgumentTypeError(f"{text} is neither a folder nor a .py file")
    return module_name(path)


def between(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
        return int(text)

    return whole_number
