"""Installs the package as a user would, with no extras, and runs it far from the checkout."""

import sys
from pathlib import Path

from tcon_flow.signoff.folder_checks import run_check
from tcon_flow.signoff.tools import package_version
from tcon_spec.errors import InputError, ToolError

_CHECKOUT = Path(__file__).resolve().parents[2]
_COMMANDS = (
    "sim pattern:subtitles --size 64x32 --frames 3",
    "regress --suite smoke",
    "handoff --profile data-dimming",
)


def build_wheel(folder: Path) -> Path:
    """By way of a source distribution, so that one is tried too."""
    if not (_CHECKOUT / "pyproject.toml").exists():
        raise InputError("a wheel can be built only in a checkout of myhdl-tcon")
    package_version("build")
    command = [sys.executable, "-P", "-m", "build", "--outdir", ".", str(_CHECKOUT)]
    if problem := run_check(command, folder):
        raise ToolError(f"building the wheel {problem}")
    return next(folder.glob("*.whl"))


def try_installs(scratch: Path) -> dict[str, str | None]:
    """Each check's fault, or None. The git URL gives the last commit, and the wheel the files."""
    results = {}
    origins = {"wheel": str(build_wheel(scratch)), "git": f"git+{_CHECKOUT.as_uri()}"}
    for name, origin in origins.items():
        folder, tools = scratch / name, scratch / f"{name}-venv" / "bin"
        for own in ("tb", "models"):  # the user's packages of the same names must not be imported
            (folder / own).mkdir(parents=True)
            (folder / own / "__init__.py").write_text("raise SystemExit('the wrong package')\n")
        problem = run_check([sys.executable, "-m", "venv", tools.parent], folder)
        problem = problem or run_check([tools / "pip", "install", "--no-compile", origin], folder)
        results[f"{name}: pip install"] = problem
        for command in () if problem else _COMMANDS:
            words, cache = [f"{tools}/tcon", *command.split()], str(scratch / "cache")
            results[f"{name}: tcon {command}"] = run_check(words, folder, TCON_CACHE=cache)
    return results
