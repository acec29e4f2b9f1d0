"""Runs tasks in separate processes, a few at a time."""

import multiprocessing
import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from tcon_flow.simulators.tools import ending

_Result = TypeVar("_Result")


def run_in_parallel(
    work: Callable[[str], _Result],
    names: Iterable[str],
    at_once: int,
    lost: Callable[[str], _Result],
) -> Generator[tuple[str, _Result], None, None]:
    """Each name with its result, as they finish. Closing this ends the work that is under way.

    If a process dies, its result is what `lost` makes of the cause.
    """
    context, waiting = multiprocessing.get_context("fork"), list(names)
    running: dict[Connection, tuple[str, BaseProcess]] = {}
    others = set(context.active_children())
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                name, (reader, writer) = waiting.pop(0), context.Pipe(duplex=False)
                sys.stdout.flush()  # or the child would print it again
                child = context.Process(target=_answer, args=(work, name, writer))
                child.start()
                writer.close()
                running[reader] = name, child
            ready = wait(list(running))
            reader = next(each for each in running if each in ready)
            name, process = running[reader]
            try:
                result = reader.recv()
            except EOFError:
                process.join()
                result = lost(f"it {ending(process.exitcode or 0)}")
            process.join()
            del running[reader]
            yield name, result
    finally:
        # Also one that an interrupt caught between its start and its entry in `running`.
        for process in set(context.active_children()) - others:
            process.terminate()
            process.join()


def _answer(work: Callable[[str], object], name: str, writer: Connection) -> None:
    with suppress(KeyboardInterrupt):  # the parent reports it
        writer.send(work(name))
