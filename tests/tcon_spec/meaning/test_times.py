"""PWM, the buses and the blanking, in seconds."""

from dataclasses import replace
from fractions import Fraction
from operator import ge

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tcon_spec.programming import field_values
from tcon_spec.timing import NAMED_TIMINGS

LINKS = st.sampled_from([1, 2, 4])
# Their lines are a whole number of clocks on any number of links.
MODES = st.builds(
    replace,
    st.sampled_from([NAMED_TIMINGS[name] for name in ("1024x768@60", "1920x1080@60")]),
    pixel_hz=st.sampled_from([65_000_000, 148_500_000]) | st.integers(40_000_000, 600_000_000),
    v_back=st.integers(0, 400),
)
BUSES = st.fixed_dictionaries(
    {
        "bus": st.sampled_from(["i2c", "spi"]),
        "i2c_khz": st.sampled_from([100, 400, 1000]),
        "spi_khz": st.integers(500, 10_000),
    }
)
MICRO, NANO = Fraction(1, 10**6), Fraction(1, 10**9)


def clock_of(mode, links):
    return Fraction(links, mode.pixel_hz)


def line_of(mode):
    return Fraction(mode.width + mode.h_front + mode.h_sync + mode.h_back, mode.pixel_hz)


def blanking_of(mode):
    """From the last pixel to the next frame's first."""
    lines = 1 + mode.v_front + mode.v_sync + mode.v_back
    return lines * line_of(mode) - Fraction(mode.width, mode.pixel_hz)


def just_covers(clocks, clock, seconds):
    """Long enough, but for a millionth of a clock, and a clock fewer would not be."""
    return (clocks - 1) * clock < seconds <= (clocks + MICRO) * clock


@given(MODES, LINKS, st.integers(2, 256))
def test_a_frame_holds_so_many_locked_periods_and_no_longer_ones(made, mode, links, multiple):
    design = made(mode, links, backlight={"pwm_multiple": multiple})
    frame = line_of(mode) * (mode.height + mode.v_front + mode.v_sync + mode.v_back)
    period, clock = design.pwm_period, clock_of(mode, links)
    assert multiple * period * clock <= frame < multiple * (period + 1) * clock
    assert field_values(design)["pwm"] == {"period": period, "free": False}


@given(MODES, LINKS, st.integers(120, 50_000))
def test_free_pwm_has_its_frequency_to_within_a_clock(made, mode, links, hz):
    design = made(mode, links, backlight={"pwm": "free", "pwm_hz": hz})
    assert just_covers(design.pwm_period, clock_of(mode, links), Fraction(1, hz))
    assert field_values(design)["pwm"] == {"period": design.pwm_period, "free": True}


@given(MODES, LINKS, st.integers(0, 25_000), st.integers(20, 25_000))
def test_waits_last_as_long_as_they_are_set(made, mode, links, power_up_us, stretch_us):
    gamma = {"power_up_ms": power_up_us / 1000, "stretch_limit_us": stretch_us}
    values, clock = field_values(made(mode, links, gamma=gamma)), clock_of(mode, links)
    assert just_covers(values["gamma_power_up"]["clocks"], clock, power_up_us * MICRO)
    assert just_covers(values["i2c_stretch"]["clocks"], clock, stretch_us * MICRO)


@given(MODES, LINKS, st.integers(500, 50_000))
def test_spi_is_as_fast_as_it_can_be_under_its_limit(made, mode, links, khz):
    half = field_values(made(mode, links, gamma={"spi_khz": khz}))["spi"]["half_period"]
    assert just_covers(half, 2 * clock_of(mode, links), Fraction(1, 1000 * khz))


@pytest.mark.parametrize(
    ("khz", "low_ns", "high_ns"), [(100, 4700, 4000), (400, 1300, 600), (1000, 500, 260)]
)
@given(st.integers(1_000_000, 16_000_000) | st.integers(16_000_000, 600_000_000), LINKS)
@example(4_800_000, 1)
def test_i2c_has_its_rate_and_the_standards_minimums(made, khz, low_ns, high_ns, hz, links):
    """The end of a stretch may take a clock from the high time. Slow clocks may slow the bus."""
    mode = replace(NAMED_TIMINGS["1024x768@60"], pixel_hz=hz)
    scl = field_values(made(mode, links, gamma={"i2c_khz": khz}))["i2c"]
    clock, low, high = clock_of(mode, links), scl["low"], scl["high"]

    def is_allowed(low, high):
        least = low_ns * NANO, high_ns * NANO + clock, Fraction(1, 1000 * khz)
        times = (clocks * clock + MICRO * clock for clocks in (low, high, low + high))
        return min(low, high) >= 5 and all(map(ge, times, least))

    assert is_allowed(low, high)
    assert not is_allowed(low - 1, high) and not is_allowed(low, high - 1)


def wire_times(gamma):
    """Of a store of sixteen channels, and of an update, at the bus's full rate."""
    if gamma["bus"] == "spi":  # a word of 32 bits for each channel, and one for each of two parts
        # The first store also switches on each part's reference.
        return [Fraction(32 * words, 1000 * gamma["spi_khz"]) for words in (2 + 16, 2)]
    # The address, the register and two bytes for each channel, each with its acknowledge.
    return [Fraction(9 * (2 + 2 * channels), 1000 * gamma["i2c_khz"]) for channels in (16, 1)]


@given(MODES, LINKS, BUSES)
def test_gamma_writes_are_given_the_time_of_their_bits(made, mode, links, gamma):
    design, clock = made(mode, links, gamma=gamma), clock_of(mode, links)
    allowed = design.gamma_store_clocks, design.gamma_update_clocks
    for clocks, wire in zip(allowed, wire_times(gamma), strict=True):
        assert wire < clocks * clock < 1.25 * wire + 1500 * clock


@given(MODES, LINKS, BUSES, st.integers(1, 255))
def test_the_gamma_window_is_the_blanking_less_the_other_work(made, mode, links, gamma, latency):
    design = made(mode, links, gamma=gamma, frame_buffer={"latency": latency})
    clock, (store, update) = clock_of(mode, links), wire_times(gamma)
    window = field_values(design)["gamma_window"]["clocks"] * clock
    # Two lines end the frame. A scan of 256 bins, four clocks for each grey of the maps, and a
    # write to memory and a read from it follow.
    others = 2 * line_of(mode) + (256 + 4 * 256 + 2 * latency) * clock
    overrun = update if gamma["bus"] == "spi" else Fraction(1, 1000 * gamma["i2c_khz"])
    spare = blanking_of(mode) - others - overrun - window
    assert 0 < spare < 3 * overrun + 1400 * clock
    if window < store + update:
        assert design.gamma_is_slow
    elif window > 1.25 * (store + update) + 1700 * clock:
        assert not design.gamma_is_slow


@pytest.mark.parametrize(
    ("compensation", "i2c_khz", "buffered", "delay", "lag"),
    [
        ("gamma", 1000, False, 1, 1),  # 306 bits take 0.31 ms, of 0.67 ms of blanking
        ("gamma", 400, False, 2, 2),  # they take 0.77 ms
        ("gamma", 400, True, 2, 0),
        ("channel", 400, False, 1, 1),
    ],
)
def test_only_a_store_that_outlasts_the_blanking_delays_a_decision(
    made, compensation, i2c_khz, buffered, delay, lag
):
    design = made(
        NAMED_TIMINGS["1920x1080@60"],
        backlight={"compensation": compensation},
        gamma={"i2c_khz": i2c_khz},
        frame_buffer={"enabled": buffered},
    )
    assert (design.decision_delay, design.lag) == (delay, lag)
