from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.settings import Settings
from tcon_spec.timing import Timing

WVGA = Timing(33_000_000, 800, 40, 48, 88, 480, 13, 3, 32)
SMALL = """clock-frequency = <33000000>; hactive = <800>; vactive = <480>;
    hfront-porch = <40>; hsync-len = <48>; hback-porch = <88>;
    vfront-porch = <13>; vsync-len = <3>; vback-porch = <32>;"""
BIG = SMALL.replace("33000000", "65000000").replace("<800>", "<1024>").replace("<480>", "<768>")
TIMING = f"panel-timing {{ {SMALL} }};"
TWO_MODES = f"""display-timings {{
    native-mode = <&big>;
    small: mode0 {{ {SMALL} }};
    big: mode1 {{ {BIG} }};
}};"""
PORTS = "ports {{ port@0 {{ dual-lvds-{}-pixels; }}; port@1 {{ dual-lvds-{}-pixels; }}; }};"
LINKED = f"""/dts-v1/;
#define WIDTH 800
/ {{ lcd: panel {{ {TIMING.replace("800", "(WIDTH)")}
    port {{ sink: endpoint {{ remote-endpoint = <&source>; }}; }}; }}; }};
&ldb {{ fsl,dual-channel;
    lvds-channel@0 {{ fsl,data-mapping = "jeida"; fsl,data-width = <24>;
        port@4 {{ source: endpoint {{ }}; }}; }};
    lvds-channel@1 {{ fsl,data-mapping = "spwg"; fsl,data-width = <18>; }}; }};"""


def panel(properties):
    return f'panel {{ compatible = "panel-lvds"; {properties} {TIMING} }};'


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ('data-mapping = "jeida-24";', {"mapping": "jeida-24"}),
        ('data-mapping = "jeida-18"; data-mirror;', {"mapping": "jeida-18", "mirror_slots": True}),
        ('fsl,data-mapping = "jeida"; fsl,data-width = <24>;', {"mapping": "jeida-24"}),
        ('fsl,data-mapping = "spwg"; fsl,data-width = <24>;', {"mapping": "vesa-24"}),
        ('fsl,data-mapping = "spwg"; fsl,data-width = <18>;', {"mapping": "jeida-18"}),
        ("fsl,data-width = <0x12>;", {"mapping": "jeida-18"}),
        ("bus-format = <MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA>;", {"mapping": "jeida-24"}),
        ("bus-format = <0x1010>;", {"mapping": "jeida-18"}),
        ('/* data-mapping = "jeida-24"; */ label = "a // b { c";', {}),
        (PORTS.format("odd", "even"), {"links": 2}),
        (PORTS.format("even", "odd"), {"links": 2, "link_order": (1, 0)}),
    ],
)
def test_the_link_is_taken_from_the_panel(read_video, properties, expected):
    assert read_video(panel(properties)) == replace(Settings().video, timing=WVGA, **expected)
    assert "not taken" not in read_video.notes


def test_the_link_is_taken_from_the_panels_own_transmitter(read_video):
    video = read_video(LINKED)
    assert (video.timing, video.mapping, video.links) == (WVGA, "jeida-24", 2)
    assert "took video.mapping=jeida-24 video.links=2" in read_video.notes
    assert read_video(LINKED + '&lcd { data-mapping = "vesa-24"; };').mapping == "vesa-24"
    assert "the other end jeida-24" in read_video.notes


def test_the_users_own_settings_win_even_from_an_earlier_layer(tmp_path):
    (tmp_path / "a.dts").write_text(panel('data-mapping="jeida-24";' + PORTS.format("even", "odd")))
    (tmp_path / "my.toml").write_text("[video]\nmapping = 'vesa-24'\nlinks = 4")
    overrides, notes = [f"video.timing={tmp_path / 'a.dts'}"], []
    video = load_settings(None, tmp_path / "my.toml", overrides, notes=notes).video
    assert (video.mapping, video.links, video.link_order) == ("vesa-24", 4, ())
    assert "gives video.mapping=jeida-24, but your video.mapping=vesa-24 is kept" in notes[0]


def test_a_mapping_that_the_hardware_lacks_is_refused_until_one_is_set(read_video):
    with pytest.raises(InputError, match=r"'jeida-30'.*--set video\.mapping"):
        read_video(panel('data-mapping = "jeida-30";'))
    assert read_video(panel('data-mapping = "jeida-30";'), "video.mapping=jeida-24").timing == WVGA


def test_what_is_not_taken_gets_a_note(read_video):
    text = panel("rotation = <90>; width-mm = <152>; power-supply = <&v>;")
    read_video(text.replace("hactive", "hsync-actve = <0>; hactive"))
    assert "from the panel's node: rotation\n" in read_video.notes
    assert "from the timing's node: hsync-actve\n" in read_video.notes
    assert "names no LVDS mapping" in read_video.notes


@pytest.mark.parametrize(
    ("choice", "width"),
    [("", 1024), ("small", 800), ("mode0", 800), ("800x480", 800), ("800x480@64", 800), ("2", 800)],
)
def test_the_native_mode_is_followed_unless_another_is_named(read_video, choice, width):
    assert read_video(TWO_MODES, choice=choice).timing.width == width
    assert ("from small (800x480@64.04)" in read_video.notes) == (not choice)


def test_with_no_native_mode_the_first_is_taken_as_linux_does(read_video):
    assert read_video(TWO_MODES.replace("native-mode = <&big>;", "")).timing == WVGA


def test_a_disabled_panel_gives_way_and_keeps_its_own_mapping(read_video):
    text = f"""/ {{ a: lcd0 {{ data-mapping = "jeida-18"; {TWO_MODES} }};
        lcd1 {{ data-mapping = "jeida-24"; {TIMING} }}; }}; &a {{ status = "disabled"; }};"""
    assert (read_video(text).timing, read_video(text).mapping) == (WVGA, "jeida-24")
    chosen = read_video(text, choice="lcd0")
    assert (chosen.timing.width, chosen.mapping) == (1024, "jeida-18")


@pytest.mark.parametrize(
    "text",
    [
        f'/ {{ panel {{ t: {TIMING} }}; __overrides__ {{ hactive = <&t>, "hactive:0"; }}; }};',
        f"/plugin/; / {{ fragment@0 {{ target = <&p>; __overlay__ {{ {TIMING} }}; }}; }};",
        f"/dts-v1/; /plugin/; &{{/}} {{ {panel('')} }};",
        f"timing0 {{ {SMALL.replace('<33000000>', '<0x1f78a40>')} phandle = <0x5a>; }};",
        f"timings {{ native-mode = <0x5a>; a {{ {BIG} }}; b {{ {SMALL} phandle = <90>; }}; }};",
        TIMING.replace("<40>", "<16>, <40>, <200>"),
        TIMING.replace("<40>", "<(2 * 8) (1 << 5 | 010) 200>"),
        TIMING.replace("hactive", "vsync-active = <3>; hactive"),
        f"t: {TIMING.replace('<800>', '<640>')} &t {{ hactive = <800>; }};",
        f"a: lcd {{ panel-timing {{ {BIG} }}; }}; /delete-node/ &a; {TIMING}",
        f"t: mode {{ interlaced; {SMALL} }}; &t {{ /delete-property/ interlaced; }};",
        f"#define B 2\n#if B > 2\nx {{ {BIG} }};\n#elif defined(B)\n{TIMING}\n#else\n{{\n#endif",
        SMALL,
    ],
)
def test_each_shape_of_tree_gives_the_timing(read_video, text):
    assert read_video(text).timing == WVGA


def test_includes_are_followed_and_the_files_own_panel_comes_first(read_video, tmp_path):
    (tmp_path / "lcd.dtsi").write_text(f'lcd: p {{ data-mapping = "jeida-18"; {TWO_MODES} }};')
    video = read_video(
        '#include "lcd.dtsi"\n#include <none.h>\n&lcd { data-mapping = "jeida-24"; };'
    )
    assert (video.timing.width, video.mapping) == (1024, "jeida-24")
    assert read_video(f'/include/ "lcd.dtsi"\n#include "soc.dtsi"\n{panel("")}').timing == WVGA
    assert "soc.dtsi was not found" in read_video.notes


@pytest.mark.parametrize("clock", ["clock-frequency = <0>;", "clock-frequency = <PCLK>;", ""])
def test_set_mends_a_value_before_it_is_checked(read_video, clock):
    text = TIMING.replace("clock-frequency = <33000000>;", clock)
    with pytest.raises(InputError, match=r"panel\.dts: .*--set video\.timing\.clock-frequency"):
        read_video(text)
    assert read_video(text, "video.timing.clock-frequency=33000000").timing == WVGA


def test_de_may_be_active_low(read_video):
    text = TIMING.replace("hactive", "de-active = <0>; hactive")
    assert (read_video(text).timing, read_video(text).de_active) == (WVGA, "low")
    assert read_video(text, "video.timing.de-active=1").de_active == "high"
    assert read_video(text, "video.de_active=high").de_active == "high"


@pytest.mark.parametrize("links", [1, 2, 4])
def test_a_panel_that_goes_by_de_alone_keeps_its_totals_and_builds(read_video, links):
    text = TIMING.replace("<48>", "<0>").replace("<88>", "<0>").replace("<3>", "<0>")
    video = read_video(text, f"video.links={links}")
    timing = design_for(Settings(video=video)).raster.timing
    assert (timing.h_total, timing.v_total, timing.h_sync, timing.v_sync) == (840, 525, 1, 1)
    assert "hback-porch takes" in read_video.notes


@pytest.mark.parametrize(
    ("text", "choice", "message"),
    [
        (TWO_MODES, "huge", r"no mode 'huge'; the choices are big \(1024x768@66.38\), small"),
        ('panel { compatible = "auo,g185han01"; };', "", "panel-simple.c:NAME"),
        ('#include "lcd.dtsi"', "", "lcd.dtsi was not found"),
        (TIMING[:-3], "", "cut short"),
        (TIMING.replace("<40>", "<16 40>"), "", "hfront-porch: use a whole number"),
        (TIMING.replace("<40>", f"<{'(' * 400}40{')' * 400}>"), "", "use a whole number"),
        ('#include "panel.dts"', "", "includes itself"),
        pytest.param("a {" * 5000, "", "64 deep", id="deep"),
        pytest.param(
            "".join(f"#define A{n} A{n + 1} A{n + 1}\n" for n in range(40)) + "A0",
            "",
            "expands too far",
            id="macros",
        ),
    ],
)
def test_a_bad_tree_is_refused_with_the_cause(read_video, text, choice, message):
    with pytest.raises(InputError, match=rf"panel\.dts: .*{message}"):
        read_video(text, choice=choice)


@settings(max_examples=150)
@given(st.sampled_from([LINKED, TWO_MODES, f"#if 1\n{TIMING}\n#endif"]), st.data())
def test_any_damage_gives_a_timing_or_a_refusal(read_video, damaged, text, data):
    with suppress(InputError):
        assert isinstance(read_video(data.draw(damaged(text))).timing, Timing)


def with_lamp(lamp, pointer="backlight = <&lamp>;"):
    return f'/ {{ lamp: lamp {{ compatible = "pwm-backlight"; {lamp} }}; {panel(pointer)} }};'


@pytest.mark.parametrize(
    ("text", "is_inverted"),
    [
        (with_lamp("pwms = <&timer 0 50000 PWM_POLARITY_INVERTED>;"), True),
        (with_lamp("pwms = <&timer 0 50000 PWM_POLARITY_INVERTED>;", ""), True),
        (with_lamp("pwms = <0x2a 0x01 0xc350 0x01>;"), True),
        (with_lamp("pwms = <&timer 50000 1>;"), True),
        (with_lamp("pwms = <&timer 2 PWM_USEC(50) PWM_POLARITY_INVERTED>;"), True),
        (with_lamp("pwms = <&timer 0 50000 0>; brightness-levels = <255 128 1>;"), True),
        (with_lamp("pwms = <&timer 0 50000 0>; brightness-levels = <0 255 128 1>;"), True),
        (with_lamp("pwms = <&timer 0 50000 1>; brightness-levels = <255 128 0>;"), False),
        (with_lamp("pwms = <&timer 1 50000>; brightness-levels = <0 128 255>;"), False),
        (with_lamp("pwms = <&timer 0 50000 PWM_POLARITY_NORMAL>;"), False),
    ],
)
def test_the_backlights_polarity_is_taken_and_its_frequency_noted(tmp_path, text, is_inverted):
    (tmp_path / "a.dts").write_text(text)
    timing, notes = f"video.timing={tmp_path / 'a.dts'}", []
    assert load_settings(overrides=[timing], notes=notes).backlight.pwm_invert == is_inverted
    assert any("20 kHz" in note for note in notes)
    assert not load_settings(overrides=["backlight.pwm_invert=no", timing]).backlight.pwm_invert


@pytest.mark.parametrize("text", [panel("backlight = <&lost>;"), with_lamp("pwms = <&t 0 A B>;")])
def test_a_backlight_that_cannot_be_read_gets_a_note(read_video, text):
    read_video(text)
    assert "check backlight.pwm_invert" in read_video.notes


def test_links_that_carry_half_a_picture_each_are_refused(read_video):
    with pytest.raises(InputError, match="carries half of the picture"):
        read_video(f"sender {{ dual-channel; {panel(PORTS.format('left', 'right'))} }};")


def rockchip(screen, layout):
    more = f"screen-type = <{screen}>; lvds-format = <{layout}>;"
    return f"/ {{ display-timings {{ glass {{ {more} {SMALL} }}; }}; }};"


@pytest.mark.parametrize(
    ("screen", "layout", "links", "mapping"),
    [
        ("SCREEN_DUAL_LVDS", "LVDS_8BIT_2", 2, "jeida-24"),
        ("SCREEN_LVDS", "LVDS_8BIT_1", 1, "vesa-24"),
        ("SCREEN_LVDS", "LVDS_6BIT", 1, "jeida-18"),
        ("0x03", "0x01", 2, "jeida-24"),
        ("SCREEN_EDP", "LVDS_8BIT_2", 1, "vesa-24"),
    ],
)
def test_rockchips_screen_type_and_format_are_taken(read_video, screen, layout, links, mapping):
    video = read_video(rockchip(screen, layout))
    assert (video.links, video.mapping) == (links, mapping)


@pytest.mark.parametrize("layout", ["LVDS_8BIT_3", "2", "LVDS_10BIT_1"])
def test_rockchips_other_formats_are_refused(read_video, layout):
    with pytest.raises(InputError, match=r"--set video\.mapping"):
        read_video(rockchip("SCREEN_LVDS", layout))


def test_zephyr_gives_the_size_on_the_controller(read_video):
    porches = SMALL.replace("hactive = <800>; vactive = <480>;", "")
    timings = f'display-timings {{ compatible = "zephyr,panel-timing"; {porches} }};'
    text = f"&display {{ width = <800>; height = <480>; {timings} }};"
    assert read_video(text, name="a.overlay").timing == WVGA
    assert "not taken" not in read_video.notes
    size = "video.timing.hactive=800", "video.timing.vactive=480"
    assert read_video(f"&display {{ {timings} }};", *size).timing == WVGA
