"""Cached Verilator builds.

The compiler is called directly, not through Verilator's makefile: so the runtime and its header
are compiled once for all builds, and paths may hold spaces.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tcon_flow.files.cache import cached
from tcon_flow.simulators.sources import plain_path
from tcon_flow.simulators.tools import (
    find_tool,
    first_errors,
    run_logged,
    verilator_root,
    version_of,
)
from tcon_spec.errors import ToolError

# A model's many small signals run slower with the vectoriser, which -O2 would turn on.
_STANDARD = ("-std=c++20", "-w", "-pthread", "-DVERILATOR=1", "-fno-tree-vectorize")
# The runtime's sources, each with the Verilator flag that calls for it.
_RUNTIME = {
    "verilated": None,
    "verilated_threads": None,
    "verilated_dpi": "--vpi",
    "verilated_vpi": "--vpi",
    "verilated_timing": "--timing",
    "verilated_cov": "--coverage-line",
    "verilated_vcd_c": "--trace-vcd",
    "verilated_fst_c": "--trace-fst",
}
_FST_LIBRARIES = "-llz4", "-lz"
_COUNTING = ("--coverage-line", "--coverage-toggle", "-DTCON_COVERAGE")
_HEADER = Path(__file__).with_name("runtime.h")


def build_verilator(
    sources: Sequence[Path],
    top: str,
    *,
    flags: Sequence[str] = (),
    link: Sequence[str] = (),
    waves: bool = False,
    fst: bool = False,
    coverage: bool = False,
    optimize: str = "-O1",
) -> Path:
    """The executable made of Verilog, control (.vlt) and C++ (.cpp, .h) sources.

    The model's class is `Vtop`. The C++ sees VM_TRACE, VM_TRACE_FST and VM_COVERAGE as 0 or 1.
    """
    flags = [*flags, *["--trace-fst" if fst else "--trace-vcd"] * waves, *_COUNTING * coverage]
    link = [*link, *_FST_LIBRARIES * fst]
    sources = [source.absolute() for source in sources]

    def make(folder: Path) -> None:
        if sys.stderr.isatty():
            print("Building with Verilator; later runs will reuse the build", file=sys.stderr)
        _verilate(
            [path for path in sources if path.suffix not in (".cpp", ".h")], top, flags, folder
        )
        options = [f"-I{path.parent}" for path in sources if path.suffix == ".h"]
        formats = {"TRACE": waves, "TRACE_VCD": waves and not fst, "TRACE_FST": fst}
        options += [f"-DVM_{name}={is_on:d}" for name, is_on in formats.items()]
        options += [f"-DVM_COVERAGE={coverage:d}", "-I."]
        generated = sorted(folder.glob("Vtop*.cpp"))
        # Code that runs once is not worth optimising.
        slow = [path for path in generated if path.stem.endswith("__Slow")]
        fast = [path for path in generated if path not in slow]
        fast += [path for path in sources if path.suffix == ".cpp"]
        for name, paths in (("fast", fast), ("slow", slow)):
            (folder / f"{name}.cpp").write_text("".join(f'#include "{path}"\n' for path in paths))
        runtime = [_runtime(name) for name, flag in _RUNTIME.items() if flag in (None, *flags)]
        if sys.platform == "darwin":
            runtime.append("-Wl,-undefined,dynamic_lookup")
        _make_executable(folder, {"fast": optimize, "slow": "-O0"}, options, [*runtime, *link])
        for path in [*folder.glob("Vtop*"), *folder.glob("*.o")]:
            path.unlink()

    key = [*_toolchain(), top, optimize, *flags, *link, *sources, _HEADER]
    return cached("verilator", key, make) / "simulate"


def _make_executable(
    folder: Path, levels: Mapping[str, str], options: Sequence[str], link: Sequence[str]
) -> None:
    """`levels` gives each C++ file's optimisation, by its stem.

    Clang, if it is there, takes the files that get none: it needs less than half the time for them,
    though its optimised code is slower. One that cannot work beside `c++` is passed over.
    """
    usual = find_tool("c++")

    def make_with(quick: str) -> None:
        for name, level in levels.items():
            compiler = quick if level == "-O0" else usual
            included = "-include", _header(compiler, level)
            _compile(folder, level, *options, *included, "-c", f"{name}.cpp", compiler=compiler)
        _compile(folder, "-o", "simulate", *(f"{name}.o" for name in levels), *link)

    if sys.platform == "linux" and (clang := shutil.which("clang++")):
        with suppress(ToolError):
            return make_with(clang)
        (folder / "compile.log").unlink(missing_ok=True)
    return make_with(usual)


def can_write_fst() -> bool:
    """Verilator's FST writer needs the development files of LZ4 and zlib."""
    program = b"#include <lz4.h>\n#include <zlib.h>\nint main() {}\n"
    command = [find_tool("c++"), "-x", "c++", "-", "-o", os.devnull, *_FST_LIBRARIES]
    return not subprocess.run(command, input=program, capture_output=True).returncode


def _toolchain() -> list[str | Path]:
    config = verilator_root() / "include" / "verilated_config.h"
    return [version_of(find_tool("c++"), "--version"), config, *_STANDARD]


def _verilate(sources: Sequence[Path], top: str, flags: Sequence[str], folder: Path) -> None:
    root, log = verilator_root(), folder / "build.log"
    command: list[str | Path] = [
        root / "bin" / "verilator_bin",
        "--cc",
        "--Mdir",
        ".",
        "--prefix",
        "Vtop",
    ]
    command += ["--top-module", top, "--timescale", "1ns/1ps", "-Wno-fatal", "-Wno-lint"]
    environment = {**os.environ, "VERILATOR_ROOT": str(root)}
    sources = [plain_path(source, folder) for source in sources]
    if problem := run_logged([*command, *flags, *sources], log, environment=environment):
        raise ToolError(f"Verilator {problem} on {top}:\n{first_errors(log)}")


def _compile(folder: Path, *arguments: str, compiler: str | None = None) -> None:
    include, log = verilator_root() / "include", folder / "compile.log"
    command = [compiler or find_tool("c++"), *_STANDARD, f"-I{include}", f"-I{include / 'vltstd'}"]
    if problem := run_logged([*command, *arguments], log):
        raise ToolError(f"the C++ compiler {problem}:\n{first_errors(log)}")


def _runtime(name: str) -> str:
    def make(folder: Path) -> None:
        _compile(folder, "-O1", "-c", str(verilator_root() / "include" / f"{name}.cpp"))

    return str(cached("verilator-runtime", [*_toolchain(), name], make) / f"{name}.o")


def _header(compiler: str, level: str) -> str:
    def make(folder: Path) -> None:
        (folder / "runtime.h").write_bytes(_HEADER.read_bytes())
        arguments = level, "-x", "c++-header", "runtime.h", "-o", "runtime.h.gch"
        _compile(folder, *arguments, compiler=compiler)

    key = [*_toolchain(), version_of(compiler, "--version"), _HEADER, level]
    return str(cached("verilator-runtime", key, make) / "runtime.h")
