"""The command line of `tcon merge`."""

import argparse

from tcon_flow.files.output import exclusive
from tcon_flow.options.common import add_out, user_path
from tcon_flow.regress.console import print_outcome
from tcon_flow.regress.merge import merged
from tcon_flow.regress.record import read_record
from tcon_flow.regress.reports import prepare_folder, write_reports
from tcon_spec.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "runs", nargs="+", type=user_path, metavar="RUN", help="an --out of `tcon regress`"
    )
    add_out(parser, "merge")


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    if out.resolve() in [each.resolve() for each in arguments.runs]:
        raise InputError(f"--out {out}: it is one of the runs to merge; choose another folder")
    records = [read_record(each) for each in arguments.runs]
    outcome = merged(records, out)
    with exclusive(out):
        folder = prepare_folder(out)
        for record in records:
            for result in record.outcome.results:
                source = record.folder / result.job.folder
                found = [name for name in result.files if (source / name).is_file()]
                result.files = dict.fromkeys(found, b"")
                for name in found:
                    folder.copy(f"{result.job.folder}/{name}", source / name)
        write_reports(outcome, folder)
    print_outcome(outcome, out)
    return outcome.exit_status
