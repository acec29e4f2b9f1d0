"""A wire that nothing reads stops the build, unless its block marks it."""

import pytest
from myhdl import always

from rtl_gen.hdl import Clock, convert, flag, instances, module, unread, unsigned
from rtl_gen.top import top, top_pins
from tb.catalog import small
from tcon_spec.blocks import ALL_BLOCKS


@module
def counter(clock, count, overflow):
    @always(clock.edge)
    def step():
        count.next = count + 1
        overflow.next = count == 255

    return instances()


def converted(is_marked, is_read):
    @module
    def timer(clock, count, alarm):
        overflow = flag()
        counter(clock, count, overflow)
        if is_marked:
            unread(overflow)
        if is_read:

            @always(clock.edge)
            def ring():
                alarm.next = overflow

        return instances()

    return convert(timer, Clock(True), unsigned(8), flag())["tcon_timer"]


def test_a_forgotten_output_stops_the_build():
    with pytest.raises(ValueError, match="tcon_timer: nothing reads overflow;"):
        converted(is_marked=False, is_read=False)


def test_only_a_marked_wire_gets_the_name_that_lint_excuses():
    assert ".overflow(overflow_unused)" in converted(is_marked=True, is_read=False)
    assert "unused" not in converted(is_marked=False, is_read=True)


def test_a_mark_on_a_wire_that_is_read_stops_the_build():
    with pytest.raises(ValueError, match="tcon_timer: overflow is marked `unread`, but is read"):
        converted(is_marked=True, is_read=True)


def test_a_mark_on_a_port_stops_the_build():
    @module
    def relay(clock, count, overflow):
        counter(clock, count, overflow)
        unread(overflow)
        return instances()

    with pytest.raises(ValueError, match="tcon_relay: overflow is marked"):
        convert(relay, Clock(True), unsigned(8), flag())


# The profiles are converted by other tests. These have what none of them has alone.
ODD_MIXES = {
    "regions-alone": {
        "backlight": {"policy": "regions"},
        "panel": {"bits": 6},
        "video": {"links": 1, "mapping": "jeida-18"},
    },
    "map-without-a-knee": {
        "backlight": {"policy": "regions", "compensation": "luma"},
        "oled": {"sharpen": 4},
        "boot": {"source": "eeprom"},
    },
    "spi-without-a-policy": {
        "backlight": {"compensation": "gamma"},
        "gamma": {"bus": "spi"},
        "color": {"method": "interpolate"},
        "frame_buffer": {"enabled": True},
        "video": {"links": 1, "inverted_lanes": (4,), "mirror_slots": True},
    },
    "contrast-alone": {"contrast": {"strength": 8}, "build": {"reset": "sync"}},
}


@pytest.mark.parametrize("name", ODD_MIXES)
def test_the_marks_hold_in_odd_mixes_of_blocks(name):
    design = small("bypass", (32, 4), **ODD_MIXES[name])
    assert set() < design.blocks < set(ALL_BLOCKS)
    assert "steps_" in convert(top, top_pins(design), design)["tcon_core_stream"]
