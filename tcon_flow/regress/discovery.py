"""Finds the tests, and refuses a name that matches none."""

import difflib
import sys

from tb.catalog import Case, discover
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import InputError


def find_cases(package: str, selection: Selection) -> tuple[list[Case], list[str]]:
    """All the package's cases, and what is wrong with any file that the selection may need."""
    broken: list[str] = []

    def on_error(file: str, error: BaseException) -> None:
        fault = f"{file}.py does not import: {type(error).__name__}: {error}"
        if any(name.partition(".")[0] in file for name in selection.names or ("",)):
            broken.append(fault)
        else:
            print(f"Warning: {fault}", file=sys.stderr)

    try:
        cases = discover(package, on_error)
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise InputError(f"--tests {package}: it is not a package on the PYTHONPATH") from error
    # Each name must run something, or a mistyped one would pass unseen beside a right one.
    for name in selection.names:
        found = selection.matching(name, cases)
        if not broken and not found:
            raise InputError(f"-k {name}: no test ran, since none matches; {_hint(name, cases)}")
        if found and all(map(selection.obstacle, found)):
            reason = selection.obstacle(found[0])
            raise InputError(f"-k {name}: {found[0].name} does not apply to this build. {reason}")
    return cases, broken


def _hint(name: str, cases: list[Case]) -> str:
    for case in cases:
        if name in case.name:
            return f"{case.name} is in suite {case.suite}, on {' or '.join(case.simulators)}"
    near = difflib.get_close_matches(name, [case.name for case in cases], 1, 0.4)
    return f"did you mean {near[0]}?" if near else "`tcon regress --list` prints the names"
