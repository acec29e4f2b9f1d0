"""Finds the tests, and refuses a name that matches none."""

import difflib
import sys
from pathlib import Path

from tb.catalog import Case, discover
from tb.user_tests import import_tests, path_of
from tcon_flow.files.cache import digest
from tcon_flow.generate import generator_digest
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import InputError

_SOURCES = ".py", ".v", ".cpp", ".toml"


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
    except Exception as error:
        if path := path_of(package):
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"--tests {path}: it does not import: {cause}") from error
        raise InputError(
            f"--tests {package}: it is not a package on the PYTHONPATH, a folder or a file"
        ) from error
    # Each name must run something, or a mistyped one would pass unseen beside a right one.
    for name in selection.names:
        found = selection.matching(name, cases)
        if not broken and not found:
            raise InputError(f"-k {name}: no test ran, since none matches; {_hint(name, cases)}")
        if found and all(map(selection.obstacle, found)):
            reason = selection.obstacle(found[0])
            raise InputError(f"-k {name}: {found[0].name} does not apply to this build. {reason}")
    return cases, broken


def sources_digest(package: str) -> str:
    """Equal for two runs of the same generator, testbench and tests, on any machine."""
    root, tests = Path(__file__).resolve().parents[2], import_tests(package)
    folders = [root / name for name in ("models", "scoreboards", "tb")]
    files = [path for folder in folders for path in sorted(folder.rglob("*.*"))]
    for folder in getattr(tests, "__path__", None) or [Path(tests.__file__ or "").parent]:
        files += sorted(Path(folder).glob("*.py"))
    return digest([generator_digest(), *(file for file in files if file.suffix in _SOURCES)])


def _hint(name: str, cases: list[Case]) -> str:
    for case in cases:
        if name in case.name:
            return f"{case.name} is in suite {case.suite}, on {' or '.join(case.simulators)}"
    near = difflib.get_close_matches(name, [case.name for case in cases], 1, 0.4)
    return f"did you mean {near[0]}?" if near else "`tcon regress --list` prints the names"
