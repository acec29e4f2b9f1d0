"""The step that takes whole designs to a bitstream."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from tcon_flow.board.bridge import bridge_for
from tcon_flow.board.devices import RESOURCES, Part
from tcon_flow.board.folder import write_board
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.own_figures import SEEDS
from tcon_spec.profiles import DEFAULT_PROFILE, PATENT_OF_PROFILE, PROFILES

_PARTS = {
    **dict.fromkeys((DEFAULT_PROFILE, *PATENT_OF_PROFILE), Part()),
    "zone-dimming": Part("LFE5U-45F"),
}
_HEADINGS = RESOURCES | {"MULT18X18D": "Multipliers"}


def board(request: Request) -> Outcome:
    """`tcon board` closes timing and passes its check for 1080p60, on three seeds of three"""
    with ThreadPoolExecutor(request.jobs) as pool:
        results = list(pool.map(_measure, _PARTS))
    faults = [fault for _, faults in results for fault in faults]
    runs = len(results) * len(SEEDS)
    return Outcome(f"{runs - len(faults)} of {runs} close", faults, [row for row, _ in results])


def _measure(profile: str) -> tuple[dict[str, Any], list[str]]:
    bridge = bridge_for(PROFILES[profile].changed(video={"links": 2}), _PARTS[profile])
    with tempfile.TemporaryDirectory() as scratch:
        records = [write_board(bridge, Path(scratch), seed=seed) for seed in SEEDS]
    row = {
        "Profile": profile,
        "Device": bridge.part.device,
        **{_HEADINGS[kind]: count["used"] for kind, count in records[0]["resources"].items()},
        **{
            f"`{clock}`, MHz": ", ".join(
                f"{one['clocks'][clock]['fmax_mhz']:.0f}" for one in records
            )
            for clock in ("clk", "rx_clk")
        },
    }
    return row, [
        f"{profile}: seed {one['seed']}: {'; '.join(one['differences']) or 'it misses timing'}"
        for one in records
        if one["differences"] or not one["timing_met"]
    ]
