"""Decodes the pins of TLC5955 or TLC6C5748-Q1 daisy chains."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

CHANNELS = 48
CHIP_BITS = 769
MINIMUM_NS = {
    "SCLK period": 40,
    "SCLK high or low": 10,
    "GSCLK period": 1000 / 33,
    "GSCLK high or low": 10,
    "SIN set-up": 5,
    "SIN hold": 2,
    "LAT high": 30,
    "SCLK rise to LAT rise": 5,
    "LAT fall to SCLK rise": 30,
    "LAT rise to GSCLK rise": 50,
    "LAT rise to GSCLK rise, with TMGRST": 70,
}
_CONTROL_MARK = 0x196  # the first nine bits
_UNKNOWN = 2  # a shift register bit that has not been written since power-up

_Times = NDArray[np.int64]


@dataclass(frozen=True)
class LedControl:
    """One chip's control data. Each triple is for its red, green and blue channels."""

    dot_correction: tuple[int, ...]
    current: tuple[int, ...] | None  # None until the same codes are written twice in a row
    brightness: tuple[int, ...]
    repeats: bool  # DSPRPT
    resets_timing: bool  # TMGRST
    refreshes: bool  # RFRESH
    spreads_pwm: bool  # ESPWM


@dataclass(frozen=True, eq=False)
class LedWrite:
    """The effect of one LAT rising edge, and the timing measured since the previous one."""

    time: int
    # By chain, and by channel from the nearest chip's first. None unless it was greyscale data.
    levels: NDArray[np.int64] | None
    controls: tuple[LedControl, ...] | None  # of each chip, chain by chain; None until written
    fault: str | None
    gsclk_cycles: int
    last_gsclk: int | None  # its latest rise
    shortest: Mapping[str, int]  # by the names of MINIMUM_NS


class LedDecoder:
    """Times are integers in any one unit. Every pin starts low."""

    def __init__(self, chains: int, chips: int) -> None:
        self._chains, self._chips = chains, chips
        self._register = np.full((chips * CHIP_BITS, chains), _UNKNOWN, np.uint8)  # oldest first
        self._levels = dict.fromkeys(("sclk", "lat", "gsclk", "sin"), 0)
        self._last: dict[str, int] = {}  # each kind of edge's latest time
        self._currents: list[tuple[int, ...] | None] = [None] * (chains * chips)
        self._cycles = 0
        self.controls: tuple[LedControl, ...] | None = None
        self.shortest: dict[str, int] = {}  # since the last write

    def decode(
        self, times: ArrayLike, sclk: ArrayLike, lat: ArrayLike, gsclk: ArrayLike, sin: ArrayLike
    ) -> list[LedWrite]:
        """Decode the pin levels that start at each of `times`. Bit n of `sin` is chain n."""
        stamps, *pins = (np.asarray(each, np.int64) for each in (times, sclk, lat, gsclk, sin))
        latches = np.flatnonzero(np.diff(pins[1], prepend=self._levels["lat"]) > 0)
        writes, start = [], 0
        for end in (latches + 1).tolist():
            self._follow(stamps[start:end], *(pin[start:end] for pin in pins))
            writes.append(self._latch(int(stamps[end - 1])))
            start = end
        if start < len(stamps):
            self._follow(stamps[start:], *(pin[start:] for pin in pins))
        return writes

    def _follow(self, times: _Times, *pins: NDArray[np.int64]) -> None:
        edges: dict[str, _Times] = {}
        for name, levels in zip(self._levels, pins, strict=True):
            steps = np.diff(levels, prepend=self._levels[name])
            edges |= {name: times[steps != 0], f"{name} rise": times[steps > 0]}
            edges[f"{name} fall"], self._levels[name] = times[steps < 0], int(levels[-1])
        taken = pins[3][np.searchsorted(times, edges["sclk rise"])][-len(self._register) :]
        bits = (taken[:, None] >> np.arange(self._chains) & 1).astype(np.uint8)
        self._register = np.concatenate((self._register[len(bits) :], bits))
        self._cycles += len(edges["gsclk rise"])
        resets_timing = any(control.resets_timing for control in self.controls or ())
        for name, earlier, later in (
            ("SCLK period", "sclk rise", "sclk rise"),
            ("SCLK high or low", "sclk", "sclk"),
            ("GSCLK period", "gsclk rise", "gsclk rise"),
            ("GSCLK high or low", "gsclk", "gsclk"),
            ("SIN set-up", "sin", "sclk rise"),
            ("SIN hold", "sclk rise", "sin"),
            ("LAT high", "lat rise", "lat fall"),
            ("SCLK rise to LAT rise", "sclk rise", "lat rise"),
            ("LAT fall to SCLK rise", "lat", "sclk rise"),
            ("LAT rise to GSCLK rise" + ", with TMGRST" * resets_timing, "lat rise", "gsclk rise"),
        ):
            starts = edges[earlier]
            if earlier in self._last:
                starts = np.append(self._last[earlier], starts)
            before = np.searchsorted(starts, edges[later], "left" if earlier == later else "right")
            if (before > 0).any():
                took = int((edges[later] - starts[before - 1])[before > 0].min())
                self.shortest[name] = min(took, self.shortest.get(name, took))
        if (pins[1][np.searchsorted(times, edges["sclk rise"])] != 0).any():
            self.shortest["LAT fall to SCLK rise"] = 0
        self._last |= {name: int(found[-1]) for name, found in edges.items() if len(found)}

    def _latch(self, time: int) -> LedWrite:
        # [chain, chip from the nearest, bit from 0]
        bits = self._register[::-1].T.reshape(self._chains, self._chips, CHIP_BITS).astype(np.int64)
        levels, fault, marks = None, None, bits[..., 760:] @ (1 << np.arange(9))
        if (bits == _UNKNOWN).any():
            fault = "LAT came before the chain was full"
        elif (marks < 256).all():
            levels = bits[..., :-1].reshape(self._chains, -1, 16) @ (1 << np.arange(16))
        elif (marks == _CONTROL_MARK).all():
            self._take_control(bits.reshape(-1, CHIP_BITS))
        else:
            fault = "LAT came when the chips did not all hold grey data, or all control data"
        last_gsclk = self._last.get("gsclk rise")
        write = LedWrite(
            time, levels, self.controls, fault, self._cycles, last_gsclk, self.shortest
        )
        self._cycles, self.shortest = 0, {}
        return write

    def _take_control(self, chips: NDArray[np.int64]) -> None:
        def numbers(bits: NDArray[np.int64], width: int) -> tuple[int, ...]:
            return tuple((bits.reshape(-1, width) @ (1 << np.arange(width))).tolist())

        controls = []
        for chip, bits in enumerate(chips):
            asked, current = (
                numbers(bits[336:345], 3),
                self.controls and self.controls[chip].current,
            )
            current = asked if asked == self._currents[chip] else current or None
            self._currents[chip] = asked
            dots, brightness = numbers(bits[:336], 7), numbers(bits[345:366], 7)
            controls.append(LedControl(dots, current, brightness, *map(bool, bits[366:370])))
        self.controls = tuple(controls)
