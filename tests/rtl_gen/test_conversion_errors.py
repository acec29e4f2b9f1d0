"""Each kind of unconvertible MyHDL is reported at its own line, which is marked `# here`."""

import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rtl_gen.hdl import Clock, ConversionError, convert, flag, instances, module, required, unsigned

ROOT = Path(__file__).parents[2]
SOURCE = """\
from myhdl import always, always_comb, intbv
from rtl_gen.hdl import flag, instances, module, signed, unsigned, wire

@module
def trial(clock, source, sink):
    {declarations}

    @always(clock.edge)
    def step():
        {statements}

    return instances()

@module
def outer(clock, source, sink):
    between = unsigned(16)
    trial(clock, source, between)
    wire(sink, between)
    return instances()
"""
COPY = "sink.next = source"
CASES = {
    "slice by a loop variable": (
        "",
        "for i in range(2):\n    sink.next[8 * i + 8 : 8 * i] = source[8:]  # here",
        "bounds must be constants",
    ),
    "slice by a signal, in a product": (
        "low = unsigned(3)",
        "low.next = source[3:]\nsink.next = source[16:low] * 3  # here",
        "",
    ),
    "slice in an elif": (
        "",
        "for i in range(2):\n    if source[0]:\n        sink.next = 0\n"
        "    elif source[i + 4 : i] == 3:  # here\n        sink.next = 1",
        "bounds must be constants",
    ),
    "statement": ("", f"{COPY}\ndel sink.next  # here", "does not compile"),
    "try": ("", f"try:  # here\n    {COPY}\nfinally:\n    pass", "Not supported"),
    "list": ("", f"{COPY}\nsink.next = [1, 2][source[0]]  # here", "Not supported"),
    "division": ("", f"{COPY}\nsink.next = source / 2  # here", "Not supported"),
    "unknown name": ("", f"{COPY}\nsink.next = sorce  # here", "sorce"),
    "signal without next": ("", f"{COPY}\nsink.value = source  # here", ""),
    "keyword signal": (
        "table = unsigned(16)  # here",
        "table.next = source\nsink.next = table",
        "`table` is a Verilog keyword",
    ),
    "keyword variable": (
        "",
        "logic = intbv(0)[16:]  # here\nlogic[:] = source\nsink.next = logic",
        "`logic` is a Verilog keyword",
    ),
    "bit out of range": ("", f"{COPY}\nsink.next[0] = source[16]  # here", ""),
    "lost sign": (
        "low = signed(4)",
        "low.next = source[4:].signed()\nsink.next = (source ^ 1) + (low & low[2:])  # here",
        "sign",
    ),
    "undriven signal": ("held = unsigned(16)  # here", "sink.next = held", "`held` is not driven"),
    "unread signal": ("held = flag()  # here", f"{COPY}\nheld.next = 1", "nothing reads held"),
    "widths of a wire": ("wire(flag(), source)  # here", COPY, "the widths differ"),
    "python exception": ("depth = 1 // 0  # here", COPY, "ZeroDivisionError"),
}


def error_of(path, declarations, statements):
    statements = statements.replace("\n", "\n        ")
    path.write_text(SOURCE.format(declarations=declarations, statements=statements))
    with pytest.raises(ConversionError) as caught:
        convert(runpy.run_path(path)["outer"], Clock(True), unsigned(16), unsigned(16))
    return str(caught.value)


def line_of(path, words):
    lines = path.read_text().splitlines()
    return next(number for number, line in enumerate(lines, 1) if words in line)


@pytest.mark.parametrize("case", CASES)
def test_the_error_names_the_file_and_line(tmp_path, case):
    declarations, statements, cause = CASES[case]
    path = tmp_path / "trial.py"
    first, quoted = error_of(path, declarations, statements).splitlines()
    assert first.startswith(f"{path}:{line_of(path, '# here')}: tcon_trial: ")
    assert cause in first and quoted.endswith("# here")


def test_an_undriven_output_is_reported_in_the_block_that_should_drive_it(tmp_path):
    path = tmp_path / "trial.py"
    error = error_of(path, "seen = flag()", "seen.next = source[0] and not seen")
    assert error.startswith(
        f"{path}:{line_of(path, 'def trial')}: tcon_trial: `sink` is not driven"
    )


def test_an_undriven_pin_of_a_top_module_is_not_dropped_silently():
    @module
    def chip(pin):
        required(pin)
        return instances()

    with pytest.raises(ConversionError, match="tcon_chip: `pin` is not driven"):
        convert(chip, flag())


@pytest.mark.parametrize(
    ("correct", "wrong", "cause"),
    [
        ("= from_pixels\n", "= from_pixels[was_de + 8 : was_de]\n", "constants"),
        ("was_de", "before", "`before` is a Verilog keyword"),
    ],
)
def test_generate_prints_a_short_error_and_writes_nothing(tmp_path, correct, wrong, cause):
    for package in ("rtl_gen", "tcon_spec", "tcon_flow"):
        shutil.copytree(ROOT / package, tmp_path / package)
    path = tmp_path / "rtl_gen/panel/frame_crc.py"
    path.write_text(path.read_text().replace(correct, wrong))
    program = "import sys; from tcon_flow.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "generate", "--set", "video.links=2", "--out", "out"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 3 and len(run.stderr.splitlines()) == 3
    assert re.search(
        rf"{re.escape(str(path))}:{line_of(path, wrong.strip())}: .*{cause}", run.stderr
    )
    assert not list(tmp_path.glob("out/*.v"))
