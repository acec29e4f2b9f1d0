"""Compiles a hand-off's C as its recipient would, and inspects the cross-compiled assembly."""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from tcon_flow.simulators.tools import find_tool
from tcon_spec.errors import ToolError

STRICT = ("-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror")
# Neither CPU can load or store an unaligned word, so both split a packed one into bytes.
CPUS = {
    "RV32": ("--target=riscv32-unknown-elf", "-march=rv32i"),
    "Cortex-M0": ("--target=thumbv6m-none-eabi", "-mcpu=cortex-m0"),
}
# A kernel for these has no library of 64-bit arithmetic to link with.
KERNEL_CPUS = {
    "RV32": ("--target=riscv32-unknown-elf", "-march=rv32im"),
    "ARMv7": ("--target=armv7a-none-eabi", "-mcpu=cortex-a15"),
    "i386": ("--target=i386-unknown-elf",),
}
_COPIES_MEMORY = re.compile(r"(__aeabi_)?mem(cpy|set|move|clr)\d?")  # any C compiler may call these
_REACHES_REGISTERS = re.compile(r"^([gs]et\d+|\w+_mmio_\w+):.*?^\.Lfunc_end", re.M | re.S)
_WORD_ACCESS = re.compile(r"^\s+(lw|sw|ldr|str)\s", re.MULTILINE)
_NARROW_ACCESS = re.compile(r"^\s+((?:l[bh]u?|s[bh]|ldrs?[bh]|str[bh])\s.*)", re.MULTILINE)


def compile_strictly(folder: Path) -> str | None:
    """None if the driver compiles as C99 and its headers as C++; otherwise the error."""
    headers = "".join(f'#include "{file.name}"\n' for file in _driver(folder, "*.h"))
    for language, source in (
        *((("c", "-std=c99"), file.read_text()) for file in _driver(folder, "*.c")),
        (("c", "-std=c99"), headers),
        (("c++", "-std=c++11"), headers),
    ):
        run = _compile(
            [find_tool("c++"), "-fsyntax-only", *STRICT, "-x", *language], folder, source
        )
        if run.returncode:
            return run.stderr[:600]
    return None


def narrow_accesses(folder: Path, levels: tuple[str, ...] = ("-O0", "-O2", "-Os")) -> str | None:
    """None if only words are moved by a program that uses each member of `tcon_t`, and by the two
    functions through which the driver reaches the registers."""
    program = _uses_every_member(next(folder.glob("registers/*.h")))
    source = "".join([program, *(file.read_text() for file in _driver(folder, "*.c"))])
    faults = list(_faults(folder, source, program.count("regs->") + 2, levels))
    return "\n".join(faults) or None


def missing_symbols(folder: Path, levels: tuple[str, ...] = ("-O0", "-O2", "-Os")) -> str | None:
    """None if the driver's object for a 32-bit CPU needs no helper from the compiler's library."""
    source, faults = "".join(file.read_text() for file in _driver(folder, "*.c")), []
    for (cpu, options), level in product(KERNEL_CPUS.items(), levels):
        with tempfile.TemporaryDirectory() as scratch:
            command = [
                find_tool("clang"),
                *options,
                level,
                "-std=c99",
                "-ffreestanding",
                "-fno-pic",
            ]
            run = _compile([*command, "-c", "-x", "c"], folder, source, f"{scratch}/driver.o")
            if run.returncode:
                raise ToolError(f"clang could not compile for {cpu}:\n{run.stderr[:600]}")
            listing = [find_tool("nm"), "--undefined-only", f"{scratch}/driver.o"]
            symbols = subprocess.check_output(listing, text=True).split()[1::2]
        if helpers := [name for name in symbols if not _COPIES_MEMORY.fullmatch(name)]:
            faults.append(f"{cpu} {level}: needs {', '.join(helpers)}")
    return "\n".join(faults) or None


def _faults(folder: Path, source: str, accesses: int, levels: tuple[str, ...]) -> Iterator[str]:
    for cpu, options in CPUS.items():
        for level in levels:
            command = [find_tool("clang"), *options, level, "-std=c99", "-ffreestanding", "-S"]
            run = _compile([*command, "-x", "c"], folder, source)
            if run.returncode:
                raise ToolError(f"clang could not compile for {cpu}:\n{run.stderr[:600]}")
            bodies = [found[0] for found in _REACHES_REGISTERS.finditer(run.stdout)]
            if narrow := _NARROW_ACCESS.findall("".join(bodies)):
                first = " ".join(narrow[0].split())
                yield f"{cpu} {level}: {len(narrow)} accesses are not words, such as `{first}`"
            elif sum(bool(_WORD_ACCESS.search(body)) for body in bodies) != accesses:
                yield f"{cpu} {level}: some accesses are missing"


def _uses_every_member(header: Path) -> str:
    """Each use needs one byte, so the compiler may narrow the access."""
    struct = header.read_text().rpartition("typedef struct")[2].partition("}")[0]
    members = re.findall(r"uint32_t (\w+);", struct)
    members += [f"{table}.entry[n]" for table in re.findall(r"\w+__\w+_t (\w+);", struct)]
    assert members, "the header has no registers"
    return f'#include "{header.name}"\n' + "".join(
        f"uint32_t get{n}({header.stem}_t *regs, int n) {{ return regs->{member} >> 8 & 0xff; }}\n"
        f"void set{n}({header.stem}_t *regs, int n) {{ regs->{member} |= 0xff00; }}\n"
        for n, member in enumerate(members)
    )


def _driver(folder: Path, pattern: str) -> list[Path]:
    return sorted((folder / "driver").glob(pattern))


def _compile(
    command: list[str], folder: Path, source: str, out: str = "-"
) -> subprocess.CompletedProcess[str]:
    includes = [f"-I{(folder / name).absolute()}" for name in ("registers", "driver")]
    with tempfile.TemporaryDirectory() as scratch:
        command = [*command, *includes, "-o", out, "-"]
        return subprocess.run(command, input=source, cwd=scratch, capture_output=True, text=True)
