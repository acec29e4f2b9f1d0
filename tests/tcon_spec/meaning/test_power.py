"""The power sequence's cycles against the times that its settings name."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tcon_spec.power import hurried_step, power_delays, watch_cycles
from tcon_spec.settings import Power

RATES = st.integers(32_768, 200_000_000)
HUNDREDTHS_OF_MS = st.integers(0, 500_000)


@given(RATES, st.tuples(*[HUNDREDTHS_OF_MS] * 4))
def test_each_delay_is_the_fewest_cycles_that_last_its_time(hz, times):
    delays = power_delays(Power(True, hz, *(time / 100 for time in times)))
    cycles = delays.prepare, delays.enable, delays.disable, delays.unprepare
    for count, time in zip(cycles, times, strict=True):
        assert Fraction(count - 1, hz) < Fraction(time, 100_000) <= Fraction(count, hz)


@given(RATES)
def test_a_stopped_clock_is_seen_within_a_millisecond_and_a_slow_one_is_not_taken_for_it(hz):
    power, round_trip = Power(True, hz), 4 / hz + 3 / 100_000  # the slowest pixel clock
    assert round_trip < watch_cycles(power) / hz and (watch_cycles(power) + 8) / hz < 1e-3
    assert 0.05e-3 <= hurried_step(power) / hz <= 0.1e-3
