import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from systemrdl import RDLCompiler

from tcon_flow.handoff.register_page import register_page
from tcon_flow.handoff.registers import register_files

PROGRAM = r"""
#include <stddef.h>
#include <stdio.h>
#include "tcon.h"
int main(void) {
    printf("%zu %zu %d %d\n", offsetof(tcon_t, backlight), offsetof(tcon_t, light),
           TCON__BACKLIGHT__FLOOR_bp, TCON__BACKLIGHT__FLOOR_reset);
}
"""


@pytest.fixture
def written(design, tmp_path):
    for name, text in register_files(design).items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_the_rdl_has_only_what_is_built_with_its_reset_values(written):
    compiler = RDLCompiler()
    compiler.compile_file(str(written / "tcon.rdl"))
    top = compiler.elaborate().top
    resets = {"backlight.floor": 40, "size.active": 960, "blocks.links": 2, "errors.line": 0}
    assert {name: top.find_by_path(name).get_property("reset") for name in resets} == resets
    assert top.find_by_path("errors.line").get_property("onwrite").name == "woclr"
    assert [top.find_by_path(name) for name in ("oled", "errors.underrun", "knots")] == [None] * 3


def test_a_c_program_finds_the_registers(written):
    (written / "main.c").write_text(PROGRAM)
    subprocess.run(["cc", "-Wall", "-Werror", "main.c", "-o", "main"], cwd=written, check=True)
    printed = subprocess.check_output([written / "main"], text=True)
    assert list(map(int, printed.split())) == [0x80, 0x1000, 8, 40]


def test_ip_xact_has_the_registers_and_the_tables(written):
    registers = {
        one.findtext("{*}name"): (one.findtext("{*}addressOffset"), one.findtext("{*}dim"))
        for one in ElementTree.parse(written / "tcon.xml").iterfind(".//{*}register")
    }
    assert registers["backlight"] == ("'h80", None)
    assert registers["light"] == ("'h1000", "256")


def test_the_manuals_page_is_fresh():
    page = Path(__file__).parents[3] / "docs" / "registers.md"
    cure = "run: python -m tcon_flow.handoff.register_page > docs/registers.md"
    assert page.read_text() == register_page(), cure
