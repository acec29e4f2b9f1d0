"""`--rtl` takes this release's Verilog, edited or not, and refuses any other's."""

import shlex
import shutil
from pathlib import Path

import pytest

from tb.catalog import small
from tcon_flow.generate import generate
from tcon_flow.rtl_folder import find_rtl, read_build
from tcon_spec import __version__
from tcon_spec.errors import InputError
from tcon_spec.loading import read_stored_settings

FORMAT_1 = Path(__file__).parents[1] / "tcon_spec/loading/settings-format-1.json"
STAMP = f"myhdl-tcon {__version__}."


@pytest.fixture(params=["tcon"])
def rtl(request, tmp_path):
    folder = tmp_path / "my chip" / "rtl"
    generate(small("bypass", build={"prefix": request.param}), folder)
    return folder


def restamp(files, stamp):
    for file in files:
        text = file.read_text()
        assert STAMP in text
        file.write_text(text.replace(STAMP, stamp))


@pytest.mark.parametrize("command", [["sim", "pattern:bars"], ["regress"], ["mutate"], ["prove"]])
@pytest.mark.parametrize(
    ("stamp", "release"), [("myhdl-tcon.", "1.x"), ("myhdl-tcon 9.1.0.", "9.1.0")]
)
def test_every_command_refuses_another_release(tcon, rtl, command, stamp, release):
    restamp(rtl.glob("*.v"), stamp)
    run = tcon(*command, "--rtl", rtl.parent)
    assert run.status == InputError.exit_status
    assert f"from myhdl-tcon {release}," in run.err and "tcon generate --config" in run.err
    assert not Path("build").exists()


@pytest.mark.parametrize("settings", [None, FORMAT_1], ids=["format 2", "format 1"])
def test_the_command_in_the_message_regenerates_it_and_overwrites_nothing(tcon, rtl, settings):
    restamp(rtl.glob("*.v"), "myhdl-tcon.")
    if settings:
        shutil.copy(settings, rtl / "settings.json")
    before = {file: file.read_bytes() for file in rtl.iterdir()}
    Path(f"build/verilog-{__version__}").mkdir(parents=True)
    _, *words = shlex.split(tcon("regress", "--rtl", rtl).err.splitlines()[-1])
    out = Path(words[-1])
    assert not out.exists()
    assert tcon(*words).status == 0
    assert read_build(find_rtl(out)).settings == read_stored_settings(rtl / "settings.json")
    assert {file: file.read_bytes() for file in rtl.iterdir()} == before


@pytest.mark.parametrize("rtl", ["tcon", "acme"], indirect=True)
def test_the_verilog_gives_its_release_without_settings_and_under_any_prefix(rtl):
    (rtl / "settings.json").unlink()
    assert find_rtl(rtl) == rtl
    restamp(rtl.glob("*.v"), "myhdl-tcon.")
    with pytest.raises(InputError, match=r"no settings\.json; run `tcon generate`"):
        find_rtl(rtl)


def test_a_module_carried_over_from_an_earlier_release_is_an_edit(rtl):
    restamp([rtl / "tcon_cdc_reset.v", rtl / "tcon_top.v"], "myhdl-tcon.")
    assert find_rtl(rtl) == rtl


def test_verilog_whose_headers_were_removed_is_accepted(rtl):
    for file in rtl.glob("*.v"):
        file.write_text(file.read_text().partition(STAMP)[2])
    assert find_rtl(rtl) == rtl
