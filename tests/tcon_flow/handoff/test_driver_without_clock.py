"""The compiled driver against the Verilog, with `clk` stopped at each of its accesses in turn.

The bus reports no errors: the driver gets PRDATA, and never PSLVERR.
"""

from dataclasses import replace
from itertools import count

import pytest

from tb.sequences.panel import SEQUENCED, sequenced
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation
from tcon_spec.design import design_for
from tcon_spec.programming import register_words, table_entries
from tcon_spec.strength import picked_by_strength
from tests.tcon_flow.handoff import c_driver as c
from tests.tcon_flow.handoff.test_driver_on_verilog import at_once, smaller

PCLK = 0.25  # in pixel clocks, so that a timeout is short
TIMEOUT = int(4096 * PCLK)
# Each outage starts so many clocks after its access is queued, and lasts so many timeouts.
# With None, the clock returns before the next access.
ONE_ACCESS, INTO_THE_NEXT, TO_THE_END = (0, None), (0, 1.5), (0, 4)
MID_ACCESS = [(delay, None) for delay in range(1, 12)]
COMMIT_DONE = 1


class Rig:
    def __init__(self, bench, library):
        bench.checker.watch_only()
        bench.set_clocks(pclk=PCLK)
        bench.keeps_history = False
        self.bench, self.layout = bench, bench.layout
        self.log, self._stop_at, self._outage, self._returns = [], None, None, 0
        self.driver = c.Driver(library, self._access, lambda *write: self._access(*write) and None)
        assert self.driver.probe() == c.OK
        kinds = ("shadow", "immediate")
        self._held = [one for one in self.layout.registers if one.fields[0].kind in kinds]
        self.before = self.words()

    def _access(self, address, word=None):
        bench, stops = self.bench, len(self.log) == self._stop_at
        if stops:
            delay, timeouts = self._outage
            clocks = int(TIMEOUT * (timeouts or 1)) + 32
            bench.stop_clock(clocks, delay)
            self._returns = bench.now + delay + clocks + 32
        self.log.append(reply := at_once(bench.access(address, word)))
        if stops and timeouts is None:
            at_once(bench.idle(self._returns - bench.now))
        return reply.data

    def words(self):
        requests = {one.name: self.bench.post(one.name) for one in self._held}
        at_once(self.bench.read("status"))
        return {name: request.access.data for name, request in requests.items()}

    def read(self, register):
        return at_once(self.bench.read(register))

    def settle(self):
        assert self.driver.wait(10_000) == c.OK

    def outcomes(self, call, outages, prepare=lambda: None):
        """Makes the call once for each outage at each access, and yields its result."""
        for outage in outages:
            for stop_at in count():
                prepare()
                self.log, self._stop_at, self._outage = [], stop_at, outage
                result, self._stop_at = call(), None
                if len(self.log) <= stop_at:
                    break
                at_once(self.bench.idle(self._returns - self.bench.now))
                yield result

    def check_setting(self, call, changes, outages):
        """`changes` has the words that the call must write."""
        wanted, results = self.before | changes, set()
        assert wanted != self.before
        for result in self.outcomes(call, outages):
            results.add(result)
            failed = [access.refused for access in self.log]
            assert not any(a.write for a in self.log[[*failed, True].index(True) + 1 :])
            words = self.words()
            assert words == wanted or result == c.BUS_ERROR
            for register in self._held:
                seen, old, new = (each[register.name] for each in (words, self.before, wanted))
                assert all(
                    (seen ^ old) & f.mask == 0 or (seen ^ new) & f.mask == 0
                    for f in register.fields
                )
            if words not in (self.before, wanted):
                assert self.driver.commit() == c.INCOMPLETE
            self._restore(words)
        assert c.BUS_ERROR in results
        assert call() == c.OK and self.words() == wanted
        self._restore(wanted)

    def _restore(self, words):
        for name, word in self.before.items():
            if words[name] != word:
                self.bench.post(name, word)
        assert self.driver.probe() == c.OK

    def staged(self, **sections):
        build = self.bench.build
        return register_words(build, design_for(build.settings.changed(**sections)))


def on_rig(build, tmp_path, check):
    library = c.compile_library(c.write_sources(build, tmp_path))

    async def scenario(bench):
        check(Rig(bench, library))

    run_scenario(Simulation("compiled", verilog_for(build), tmp_path), build, scenario)


def check_the_backlight(rig, outages):
    driver, dimmed = rig.driver, rig.staged(backlight={"brightness": 77})
    rig.check_setting(lambda: driver.set_backlight(0), {"override": 1}, outages)
    rig.check_setting(lambda: driver.set_brightness(77), dimmed, outages)


def check_the_commit(rig, outages):
    def clear():
        rig.settle()
        at_once(rig.bench.access("events", COMMIT_DONE))

    for result in rig.outcomes(rig.driver.commit, outages, clear):
        was_sent = any(access.write for access in rig.log)
        rig.settle()
        is_done = rig.read("events")["commit_done"]
        assert is_done if result == c.OK else result == c.BUS_ERROR and (was_sent or not is_done)
    rig.settle()


def test_the_backlight_and_the_commit(tmp_path):
    def check(rig):
        check_the_backlight(rig, [ONE_ACCESS])
        check_the_commit(rig, [ONE_ACCESS])

        # A write that fails is not made later, when the clock returns.
        for _ in rig.outcomes(lambda: rig.driver.set_backlight(0), [TO_THE_END]):
            has_landed = any(access.write and not access.refused for access in rig.log)
            assert rig.read("override")["backlight_off"] == has_landed
            assert rig.driver.set_backlight(1) == c.OK

    on_rig(*SEQUENCED.values(), tmp_path, check)


@pytest.mark.slow
def test_every_call(tmp_path):
    build = sequenced(
        "quality-dimming", color={"method": "interpolate"}, frame_buffer={"enabled": True}
    )
    whole, every = (
        [ONE_ACCESS, INTO_THE_NEXT, TO_THE_END],
        [ONE_ACCESS, INTO_THE_NEXT, TO_THE_END, *MID_ACCESS],
    )

    def check(rig):
        driver, staged, backlight = rig.driver, rig.staged, build.settings.backlight
        check_the_backlight(rig, every)
        check_the_commit(rig, every)
        mode = replace(smaller(build.raster.timing, 12, 5), hsync_high=False)
        strong = picked_by_strength(4, backlight.policy, backlight.compensation)
        moved = {"base_address": 0x4000_0000}
        for call, changes in (
            (lambda: driver.set_pattern(1), staged(video={"test_pattern": "bars"})),
            (
                lambda: driver.set_policy(0, 0),
                staged(backlight={"policy": "off", "compensation": "none"}),
            ),
            (lambda: driver.set_strength(4), staged(backlight=strong)),
            (lambda: driver.set_frame_buffer(0), staged(frame_buffer={"enabled": False})),
            (lambda: driver.set_frame_buffer_address(0x4000_0000), staged(frame_buffer=moved)),
            (lambda: driver.set_interrupts(5), {"interrupt": 5}),
            (lambda: driver.set_event_interrupts(5), {"event_interrupt": 5}),
        ):
            rig.check_setting(call, changes, whole)
        rig.check_setting(
            lambda: driver.set_mode(mode), staged(video={"timing": mode}), [ONE_ACCESS]
        )
        check_the_readers(rig, whole)
        check_a_table(rig, whole)

    on_rig(build, tmp_path, check)


def check_the_readers(rig, outages):
    driver = rig.driver
    assert set(rig.outcomes(driver.probe, outages)) == {c.NOT_FOUND, c.BUS_ERROR}
    assert driver.probe() == c.OK
    assert set(rig.outcomes(lambda: driver.wait(1), outages)) == {c.BUS_ERROR}
    for read in (driver.read_status, driver.take_errors):
        assert all(flags & c.ACCESS_FAILED for flags in rig.outcomes(read, outages))

    def commit():
        assert driver.commit() == c.OK
        rig.settle()

    for flags in rig.outcomes(driver.take_events, outages, commit):
        assert flags & c.ACCESS_FAILED
        assert flags & COMMIT_DONE or rig.read("events")["commit_done"], "an event was lost"


def check_a_table(rig, outages):
    """A table does not read back, but the commit flags one that lacks an entry."""
    driver, (table,) = rig.driver, (one for one in rig.layout.tables if one.name == "knots")
    entries = table_entries(table.name, rig.bench.build.settings)
    results = set(rig.outcomes(lambda: driver.load_table(table.address, entries), outages))
    assert results == {c.BUS_ERROR}
    assert driver.load_table(table.address, entries) == driver.commit() == c.OK
    rig.settle()
    assert not rig.read("errors")["table"] and rig.words() == rig.before
