from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.timing import Timing

XGA = Timing(65_000_000, 1024, 24, 136, 160, 768, 3, 6, 29, False, False)
MODELINE = "65.00 1024 1048 1184 1344 768 771 777 806"
NODE = """panel-timing {  /* hactive = <1>; */
    clock-frequency = <60000000 65000000 70000000>;
    hactive = <1024>; hfront-porch = <24>; hsync-len = <136>; hback-porch = <160>;
    vactive = <0x300>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <29>;
    hsync-active = <0>; vsync-active = <0>; de-active = <1>; pixelclk-active = <0>;
};"""
PAIRS = (
    "clock-frequency = 65000000, hactive = 1024, hfront-porch = 24, hsync-len = 136, "
    "hback_porch = 160, vactive = 768, vfront-porch = 3, vsync-len = 6, vback-porch = 29, "
    "hsync-active = 0, vsync-active = false"
)


def timing(text, *more):
    return load_settings(overrides=[f"video.timing={text}", *more]).video.timing


@pytest.mark.parametrize(
    "text",
    [
        "1024x768@60",
        "1024×768@60Hz",
        "1024x768",
        f"{MODELINE} -hsync -vsync",
        f'# 1024x768 59.92 Hz\nModeline "1024x768_60.00"  {MODELINE} -HSync -VSync',
        NODE,
        f"{{{PAIRS}}}",
    ],
)
def test_each_spelling_gives_the_same_timing(text):
    assert timing(text) == XGA


def test_a_table_and_a_devicetree_file_give_it_too(tmp_path):
    (tmp_path / "my.toml").write_text("[video.timing]\n" + PAIRS.replace(", ", "\n"))
    (tmp_path / "PANEL.DTSI").write_text(f"/ {{ panel {{ width-mm = <300>; {NODE} }}; }};")
    assert load_settings(config=tmp_path / "my.toml").video.timing == XGA
    assert timing(tmp_path / "PANEL.DTSI") == XGA


def test_one_property_may_be_changed():
    assert timing("1024x768@60", "video.timing.vback-porch=99") == replace(XGA, v_back=99)


@given(st.integers(100, 600_000), st.lists(st.integers(1, 4000), min_size=8, max_size=8))
def test_a_modeline_gives_back_its_parts(khz, parts):
    edges = [sum(half[: n + 1]) for half in (parts[:4], parts[4:]) for n in range(4)]
    line = " ".join(map(str, [khz / 1000, *edges, "+hsync", "-vsync"]))
    assert timing(line) == Timing(1000 * khz, *parts, True, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is neither a timing's name nor a file"),
        ("AUO G185HAN1", "did you mean AUO G185HAN01"),
        (f"{MODELINE} Interlace", "'interlace' is not supported"),
        ("65 1024 24 136 160 768 3 6 29", "rising order"),
        ("65 1024 1048 1184 1344 768", "eight counts"),
        ("65 9000 9048 9184 9344 768 771 777 806", "the width is 9000"),
        ("{hactive = 1024}", "lacks clock-frequency"),
        (NODE.replace("hsync-len", "hsync-lne"), "did you mean hsync-len"),
        (NODE.replace("};", "interlaced; };"), "not supported"),
    ],
)
def test_a_bad_timing_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=f"video.timing: .*{message}"):
        timing(text)
