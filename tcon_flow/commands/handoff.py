"""`tcon handoff`."""

import argparse

from tcon_flow.files.output import exclusive
from tcon_flow.options.common import add_out, add_settings, settings_from
from tcon_spec.design import design_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument(
        "--verify",
        action="store_true",
        help="run the regression with coverage on the Verilog, and put its report into the folder",
    )
    add_out(parser, "handoff")


def run(arguments: argparse.Namespace) -> int:
    design = design_for(settings_from(arguments))
    from tcon_flow.handoff import write_handoff

    with exclusive(arguments.out):
        write_handoff(design, arguments.out, verify=arguments.verify)
    print(f"Wrote the hand-off to {arguments.out}; start with {arguments.out / 'README.md'}")
    return 0
