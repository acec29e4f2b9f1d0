"""EDIDs, modelines, logs, drivers and standard names. One mode gives one build from them all."""

import re
import struct
from contextlib import suppress
from dataclasses import astuple, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.readers.timings.standard import cvt_reduced, standards
from tcon_spec.settings import Video
from tcon_spec.timing import Timing

WXGA = Timing(83_500_000, 1280, 72, 128, 200, 800, 3, 6, 22, False, True)  # DMT 0x1C
WIDE = Timing(700_010_000, 5120, 48, 32, 80, 1440, 300, 10, 28, True, False)
EDGES = "1280 1352 1480 1680  800 803 809 831"
VGA_LINE = '"640x480"x0.0   25.18  640 656 752 800  480 490 492 525 -hsync -vsync (31.5 kHz e)'


def summed(block):
    return block.ljust(127, b"\0") + bytes([-sum(block) % 256])


def descriptor(t):
    across, down = t.h_total - t.width, t.v_total - t.height
    return struct.pack(
        "<H10B5xB",
        t.pixel_hz // 10_000,
        *(t.width % 256, across % 256, t.width // 256 * 16 + across // 256),
        *(t.height % 256, down % 256, t.height // 256 * 16 + down // 256),
        *(t.h_front % 256, t.h_sync % 256, t.v_front % 16 * 16 + t.v_sync % 16),
        t.h_front // 256 * 64 + t.h_sync // 256 * 16 + t.v_front // 16 * 4 + t.v_sync // 16,
        0x18 + 4 * t.vsync_high + 2 * t.hsync_high,
    )


def edid(timing=WXGA, *extensions):
    """It also lists 800x600@60 as established, and 1280x1024@60 as a standard timing."""
    start = bytes.fromhex("00ffffffffffff00") + bytes(10) + b"\1\4\xa0" + bytes(14)
    codes = b"\1\0\0" + b"\x81\x80" + b"\1\1" * 7
    base = (start + codes + descriptor(timing)).ljust(126, b"\0") + bytes([len(extensions)])
    return b"".join(map(summed, [base, *extensions]))


def display_id(t, tag, clock_hz):
    clock = (t.pixel_hz // clock_hz - 1).to_bytes(3, "little")
    across = t.width, t.h_total - t.width, t.h_front + 0x8000 * t.hsync_high, t.h_sync
    down = t.height, t.v_total - t.height, t.v_front + 0x8000 * t.vsync_high, t.v_sync
    body = clock + b"\x80" + struct.pack("<8H", *(count - 1 for count in across + down))
    return bytes([0x70, 0x12, 23, 0, 0, tag, 0, 20]) + body


def rows(form, data=None):
    data = data or edid()
    return "".join(form(at, data[at : at + 16]) + "\n" for at in range(0, len(data), 16))


def hexdump():
    lines = rows(lambda at, row: f"{at:08x}  {row[:8].hex(' ')}  {row[8:].hex(' ')}  |ab|")
    return re.sub(r"00000060.*", "*", lines) + "00000080\n"


def blob():
    names = "clock-frequency hactive hfront-porch hsync-len hback-porch vactive vfront-porch "
    names = (names + "vsync-len vback-porch hsync-active vsync-active ").replace(" ", "\0")
    starts = [match.start() for match in re.finditer("[^\0]+", names)]
    cells = (struct.pack(">4I", 3, 4, *pair) for pair in zip(starts, astuple(WXGA), strict=True))
    body = struct.pack(">3I4s", 1, 0, 1, b"lcd") + b"".join(cells) + struct.pack(">3I", 2, 2, 9)
    sizes = 40 + len(body) + len(names), 40, 40 + len(body)
    return struct.pack(">4I24x", 0xD00DFEED, *sizes) + body + names.encode()


CTA = bytes([2, 3, 7, 0, 0x42, 0x90, 4]) + descriptor(replace(WXGA, pixel_hz=50_000_000))
DESCRIBED = """Block 0, Base EDID:
    DMT 0x09:   800x600    60.316541 Hz   4:3     37.879 kHz     40.000000 MHz
    DTD 1:  1280x800    59.810326 Hz   8:5     49.702 kHz     83.500000 MHz (331 mm x 207 mm)
                 Hfront   72 Hsync 128 Hback  200 Hpol N
                 Vfront    3 Vsync   6 Vback   22 Vpol P
"""
XRANDR = """LVDS-1 connected primary 640x480+0+0 (0x48) normal (normal left) 331mm x 207mm
  640x480 (0x48) 25.175MHz -HSync -VSync *current
        h: width   640 start  656 end  752 total  800 skew    0 clock  31.47KHz
        v: height  480 start  490 end  492 total  525           clock  59.94Hz
  1280x800 (0x47) 83.500MHz -HSync +VSync +preferred
        h: width  1280 start 1352 end 1480 total 1680 skew    0 clock  49.70KHz
        v: height  800 start  803 end  809 total  831           clock  59.81Hz
"""
DRIVER = """#define WIDTH 1280
static const struct drm_display_mode acme_mode = {
    .clock = 83500, /* .clock = 1, */
    .hdisplay = WIDTH, .hsync_start = WIDTH + 72, .hsync_end = WIDTH + 72 + 128,
    .htotal = (WIDTH + 72 + 128 + 200),
    .vdisplay = 800, .vsync_start = 800 + 3, .vsync_end = 800 + 3 + 6, .vtotal = 831,
    .flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC,
};
"""
SPELLINGS = {
    "binary": edid(),
    "extended": edid(WXGA, CTA),
    "hex": edid().hex(),
    "spaced": "edid-decode (hex):\n\n" + rows(lambda _, row: row.hex(" ").upper()),
    "array": "char edid[] = {\n" + rows(lambda _, row: "".join(f"{b:#x}, " for b in row)) + "};",
    "xxd": rows(lambda at, row: f"{at:08x}: {row.hex(' ', 2)}  ........cafe...."),
    "hexdump": hexdump(),
    "od": rows(lambda at, row: f"{at:07x} " + "%04x " * 8 % struct.unpack("<8H", row)),
    "i2cdump": "     0  1  2  3\n" + rows(lambda at, row: f"{at:02x}: {row.hex(' ')}    .?"),
    "registry": '"EDID"=hex:' + rows(lambda _, row: f"  {row.hex(',')},\\"),
    "logged": rows(lambda _, row: f"[   9.120] (II) modeset(0): \t{row.hex()}"),
    "described": DESCRIBED,
    "described-of-old": "Detailed mode: Clock 83.500 MHz, 331 mm x 207 mm\n"
    "  1280 1352 1480 1680 hborder 0\n   800  803  809  831 vborder 0\n  -hsync +vsync\n",
    "modeline": f'# 1280x800 59.81 Hz\nModeline "1280x800_60.00"   83.50  {EDGES} -hsync +vsync\n',
    "xorg.conf": f'Section "Monitor"\n  ModeLine "a" 83.5 {EDGES} -HSync +VSync\nEndSection',
    "Xorg.log": f"[ 9.1] (II) modeset(0): Modeline {VGA_LINE}\n[ 9.2] (II) modeset(0): Modeline "
    f'"1280x800"x59.8   83.50  {EDGES} -hsync +vsync (49.7 kHz eP)\n',
    "dmesg": f'[ 2.5] [drm:debug_printmodeline] Modeline "1280x800": 60 83500 {EDGES} 0x48 0x6',
    "xrandr": XRANDR,
    "driver": DRIVER,
    "macro": '{ DRM_MODE("1280x800", DRM_MODE_TYPE_DRIVER, 83500, 1280, 1352, 1480, 1680, 0,\n'
    "800, 803, 809, 831, 0, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC) },",
    "ranges": """struct display_timing t = { .pixelclock = { 1, 83500000, 90000000 },
        .hactive = { 1280, 1280, 1280 }, .hfront_porch = { 1, 72, 99 },
        .hsync_len = { 1, 128, 200 },
        .hback_porch = { 1, 200, 300 }, .vactive = { 800, 800, 800 }, .vfront_porch = { 1, 3, 9 },
        .vsync_len = { .typ = 6 }, .vback_porch = { 1, 22, 99 },
        .flags = DISPLAY_FLAGS_HSYNC_LOW };""",
    "devicetree": """t { clock-frequency = <83500000>; hactive = <1280>; hfront-porch = <72>;
        hsync-len = <128>; hback-porch = <200>; vactive = <800>; vfront-porch = <3>;
        vsync-len = <6>; vback-porch = <22>; hsync-active = <0>; };""",
    "blob": blob(),
    "name": "1280x800@60\n",
}


@pytest.mark.parametrize("form", SPELLINGS)
def test_every_spelling_of_a_timing_gives_the_same_settings(read_video, form):
    assert read_video(SPELLINGS[form], name="mode") == Video(WXGA)
    if isinstance(text := SPELLINGS[form], str):
        assert read_video(text.replace("\n", "\r\n").encode("utf-16"), name="a.txt") == Video(WXGA)
        assert load_settings(overrides=[f"video.timing={text}"]).video == Video(WXGA)


def test_a_modeline_from_cvt_in_a_file(read_video):
    line = 'Modeline "800x480_60.00"   29.50  800 824 896 992  480 483 493 500 -hsync +vsync\n'
    expected = Timing(29_500_000, 800, 24, 72, 96, 480, 3, 10, 7, False, True)
    assert read_video(line, name="modeline.txt").timing == expected


@given(
    st.builds(
        Timing,
        st.integers(10, 65535).map(lambda steps: steps * 10_000),
        *(st.integers(1, most) for most in (4095, 1023, 1023, 2000, 4095, 63, 63, 3000)),
        st.booleans(),
        st.booleans(),
    ).filter(lambda timing: timing.h_back > 1)
)
def test_an_edid_gives_back_every_bit_of_its_descriptor(read_video, timing):
    assert read_video(edid(timing), name="edid").timing == timing


@pytest.mark.parametrize(
    ("choice", "megahertz"),
    [("dtd2", 50), ("vic16", 148.5), ("1280x720", 74.25), ("800x600", 40), ("1280x1024@60", 108)],
)
def test_any_mode_of_an_edid_may_be_chosen(read_video, choice, megahertz):
    assert (
        read_video(edid(WXGA, CTA), name="edid", choice=choice).timing.pixel_hz == megahertz * 1e6
    )


@pytest.mark.parametrize(("tag", "clock_hz"), [(0x03, 10_000), (0x22, 1000)])
def test_a_displayid_blocks_preferred_mode_comes_first(read_video, tag, clock_hz):
    assert read_video(edid(WXGA, display_id(WIDE, tag, clock_hz)), name="edid").timing == WIDE
    assert "from dtd1 (1280x800@59.81)" in read_video.notes


def test_a_lost_or_damaged_extension_gets_a_note(read_video):
    whole = edid(WXGA, display_id(WIDE, 3, 10_000))
    for data, note in ((whole[:128], "ends before"), (whole[:-2] + b"\1\1", "wrong checksum")):
        assert read_video(data, name="edid").timing == WXGA
        assert note in read_video.notes


def test_a_drivers_panel_gives_its_mapping(read_video):
    text = DRIVER + DRIVER.replace("acme", "other").replace("83500", "71000")
    text += """static const struct panel_desc acme = { .modes = &acme_mode, .size = { .width = 3 },
        .bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA, .bus_flags = DRM_BUS_FLAG_DE_LOW };"""
    assert read_video(text, name="a.c", choice="acme") == Video(
        WXGA, 1, "jeida-24", de_active="low"
    )
    assert read_video(text, name="a.c", choice="other_mode").mapping == "vesa-24"
    with pytest.raises(InputError, match="2 different modes; choose one with FILE:NAME, from acme"):
        read_video(text, name="a.c")


def test_of_two_displays_one_must_be_chosen(read_video):
    text = XRANDR + XRANDR.replace("LVDS-1", "HDMI-1").replace("83.500", "71.000")
    with pytest.raises(InputError, match=r"from LVDS-1 \(1280x800@59.81\), HDMI-1"):
        read_video(text, name="a.txt")
    assert read_video(text, name="a.txt", choice="HDMI-1").timing.pixel_hz == 71_000_000


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (edid()[:100], "cut short"),
        (edid()[:60] + b"\7" + edid()[61:], "checksum"),
        (edid().hex()[:200], "cut short"),
        (edid().hex() + "\n" + edid(replace(WXGA, width=1024)).hex(), "2 different modes"),
        (summed(edid()[:71] + b"\x9c"), "interlaced"),
        (DESCRIBED.split("Hfront")[0], "no porches"),
        (
            f'Modeline "a" 83.5 {EDGES}\nModeline "b" 71 {EDGES}',
            "choose one with FILE:NAME, from a",
        ),
        (DRIVER.replace("83500", "KHZ(83)"), r"cannot work out \.clock = KHZ"),
        (DRIVER + "{" * 5000, "nested 64 deep"),
        (blob()[:-30], "damaged or cut short"),
        (SPELLINGS["spaced"].replace("FF", "F?", 1), "found no timing"),
        ("Dear colleague,", "found no timing"),
        ("\n".join(f"{n} {EDGES}" for n in range(1, 5000)), "up to 4096 modes"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_with_the_cause(read_video, content, message):
    with pytest.raises(InputError, match=f"mode: .*{message}"):
        read_video(content, name="mode")


@settings(max_examples=300)
@given(st.sampled_from(list(SPELLINGS)), st.data())
def test_any_damage_gives_a_timing_or_a_refusal(read_video, damaged, form, data):
    with suppress(InputError):
        assert isinstance(read_video(data.draw(damaged(SPELLINGS[form])), name="a").timing, Timing)


@given(st.sampled_from([b"\2\3", b"\x10\1", b"\x70\x20"]), st.binary(min_size=40, max_size=125))
def test_any_extension_with_a_right_checksum_leaves_the_base_block_readable(read_video, tag, body):
    assert read_video(edid(WXGA, tag + body), name="edid", choice="dtd1").timing == WXGA


# The figures are those that `edid-decode` or `cvt -r` prints.
@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("1280x800", WXGA, "DMT 0x1C"),
        ("1280x800R@60", Timing(71_000_000, 1280, 48, 32, 80, 800, 3, 6, 14, True, False), "0x1B"),
        ("1920x1080@50", Timing(148_500_000, 1920, 528, 44, 148, 1080, 4, 5, 36), "VIC 31"),
        ("1920x1080p59.94", Timing(148_352_000, 1920, 88, 44, 148, 1080, 4, 5, 36), "1000/1001"),
        ("1024x600@60", Timing(43_750_000, 1024, 48, 32, 80, 600, 3, 10, 6, True, False), "CVT"),
        ("2560x1440@60", Timing(241_500_000, 2560, 48, 32, 80, 1440, 3, 5, 33, True, False), "CVT"),
    ],
)
def test_any_size_and_rate_gives_a_mode_and_says_whose(name, expected, note):
    assert load_settings(overrides=[f"video.timing={name}"], notes=(notes := [])).video == Video(
        expected
    )
    assert note in notes[0]


def test_the_tables_agree_with_their_rates_and_with_cvt():
    by_cvt = 0
    for standard in standards():
        hertz, *parts = list(standard.table.values())[:9]
        assert hertz / sum(parts[:4]) / sum(parts[4:]) == pytest.approx(standard.rate, abs=0.85)
        # DMT gives 1360x768 the sync of 16:9, which it is not quite.
        if standard.reduced and parts[1:4] == [48, 32, 80] and parts[0] != 1360:
            assert standard.table == cvt_reduced(parts[0], parts[4], standard.rate)
            by_cvt += 1
    assert by_cvt > 20


def test_an_interlaced_first_mode_is_refused_with_the_other_modes(read_video):
    data = summed(edid()[:71] + b"\x9c" + descriptor(replace(WXGA, width=1024)))
    with pytest.raises(InputError, match=r"interlaced.*from dtd2 \(1024x800"):
        read_video(data, name="a.edid")
    assert read_video(data, name="a.edid", choice="dtd2").timing.width == 1024


def test_a_small_cvt_mode_has_the_back_porch_that_xorgs_cvt_gives():
    by_cvt = "23.50  800 848 880 960  400 403 413 419 +hsync -vsync"
    ours, theirs = (load_settings(overrides=[f"video.timing={t}"]) for t in ("800x400@60", by_cvt))
    assert replace(ours.video.timing, pixel_hz=23_500_000) == theirs.video.timing
