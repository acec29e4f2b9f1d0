"""Installs the package as a user would, with no extras, and runs it outside the checkout."""

import sys
from pathlib import Path

from tb.catalog import discover
from tcon_flow.regress.selection import Selection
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
    """Builds through a source distribution, so that is tested too."""
    if not (_CHECKOUT / "pyproject.toml").exists():
        raise InputError("a wheel can be built only in a checkout of myhdl-tcon")
    package_version("build")
    command = [sys.executable, "-P", "-m", "build", "--outdir", ".", str(_CHECKOUT)]
    if problem := run_check(command, folder):
        raise ToolError(f"building the wheel {problem}")
    return next(folder.glob("*.whl"))


def check_installs(scratch: Path) -> dict[str, str | None]:
    """Each check's failure, or None. The git URL gives the last commit, and the wheel the files."""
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
        commands = {f"tcon {command}": command.split() for command in _COMMANDS}
        if name == "wheel":  # a crash as the simulator exits may show only in an installed package
            commands["the ci suite's block tests on Verilator"] = _verilator_block_tests()
        for title, words in () if problem else commands.items():
            command, cache = [f"{tools}/tcon", *words], str(scratch / "cache")
            results[f"{name}: {title}"] = run_check(command, folder, TCON_CACHE=cache)
    return results


def _verilator_block_tests() -> list[str]:
    cases = Selection("ci", simulator="verilator").chosen(discover())
    return ["regress", "--simulator", "verilator", *(f"-k{c.name}" for c in cases if c.top)]
