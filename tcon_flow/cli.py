"""The `tcon` command: choose a subcommand, and turn whatever goes wrong into an exit status."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from tcon_flow.failures import explained
from tcon_flow.own_packages import prefer_own_packages
from tcon_spec import __version__
from tcon_spec.errors import InputError
from tcon_spec.readers.input_files import record_input, recording_inputs

# commands/NAME.py has add_arguments(parser) and run(arguments). Only the chosen one is imported.
_COMMANDS = {
    "sim": "run pictures or video through the Verilog, checking every pin",
    "patents": "send a photograph through each patent's build, under cocotb on Icarus",
    "model": "write the same results from the models alone",
    "compare": "plot backlight saved against picture quality, by policy",
    "generate": "write the Verilog for one configuration",
    "handoff": "write the package for an ASIC or FPGA team",
    "board": "build an LVDS-in, LVDS-out bridge for an ECP5, through to its bitstream",
    "check": "run a patent's compliance suite on your own Verilog",
    "regress": "run the regression",
    "merge": "join the results and coverage of several regressions, such as shards",
    "bench": "measure simulation speed with and without the checks",
    "mutate": "run mutation testing: count the mutants of the Verilog that the tests kill",
    "prove": "run the formal proofs",
    "signoff": "run the sign-off checks: lint, synthesis, timing and long regressions",
}
_STATUSES = (
    "exit status: 0 all checks passed, 1 a check failed, "
    "2 bad input or settings, 3 a tool is missing or failed"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


class _Terminated(KeyboardInterrupt):
    """Raised by a signal, so that the same clean-up runs as for Ctrl-C."""


def main(argv: Sequence[str] | None = None) -> int:
    handlers = {
        number: signal.signal(number, _terminate)
        for number in (signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) == signal.SIG_DFL  # respect nohup
    }
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt as stop:
        print("\ntcon: interrupted", file=sys.stderr)
        return 128 + (stop.args[0] if isinstance(stop, _Terminated) else signal.SIGINT)
    except BrokenPipeError as error:
        if not _reader_has_left():
            return _complain(error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except Exception as error:
        return _complain(error)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _terminate(number: int, _frame: object) -> NoReturn:
    raise _Terminated(number)


def _reader_has_left() -> bool:
    """Whether the pipe that broke is standard output, as under `| head`, and not a simulator's."""
    import select

    poll = select.poll()
    poll.register(sys.__stdout__ or 1, select.POLLERR)
    return bool(poll.poll(0))


def _run(words: list[str]) -> int:
    if not words or words[0] in ("help", "-h", "--help"):
        if len(words) > 1:
            return _run([words[1], "--help"])
        print(_overview(), file=sys.stdout if words else sys.stderr)
        return 0 if words else InputError.exit_status
    if words[0] == "--version":
        print(f"myhdl-tcon {__version__}")
        return 0
    from tcon_spec.names import choose_name

    name = choose_name(words[0], _COMMANDS, "command")
    summary = _COMMANDS[name]
    prefer_own_packages()
    command = import_module(f"tcon_flow.commands.{name}")
    parser = _Parser(prog=f"tcon {name}", description=summary, epilog=_STATUSES, allow_abbrev=False)
    command.add_arguments(parser)
    try:
        arguments = parser.parse_intermixed_args(words[1:])
    except SystemExit:  # after --help
        return 0
    with recording_inputs():
        for value in vars(arguments).values():
            if isinstance(value, Path):
                record_input(value)
        return int(command.run(arguments))


def _overview() -> str:
    commands = "\n".join(f"  {name:10}{summary}" for name, summary in _COMMANDS.items())
    return (
        "usage: tcon COMMAND [options]\n\n"
        f"{commands}\n\n"
        "Try `tcon sim pattern:subtitles` or `tcon sim my-clip.mp4`. "
        "`tcon COMMAND --help` lists the options."
    )


def _complain(error: Exception) -> int:
    failure = explained(error)
    print(f"tcon: error: {failure}", file=sys.stderr)
    return failure.exit_status
