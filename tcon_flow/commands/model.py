"""`tcon model`."""

import argparse

from tcon_flow.options.clip import add_clip_options, request_from
from tcon_flow.options.common import add_out
from tcon_flow.results import summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_clip_options(parser)
    add_out(parser, "model")


def run(arguments: argparse.Namespace) -> int:
    request = request_from(arguments)
    from tcon_flow.model import run_model

    print(summary(run_model(request), request.out))
    return 0
