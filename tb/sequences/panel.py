"""Steps and builds that the tests of a panel's safety share."""

from typing import Any

from tb.bench import Bench
from tb.builds import SMALL_SIZE
from tb.catalog import small
from tb.sequences.recovery import WITHOUT_MEMORY
from tcon_spec.design import Design

SAFE: dict[str, Any] = {"video": {"fail_safe": True}, "panel": {"dc_balance": True}}
# Short enough to run at their true length. The bench's clock, 4.8 MHz here, is the reference.
_POWER: dict[str, Any] = {"enabled": True, "ref_clk_hz": 4_800_000}
_POWER |= {"prepare_ms": 0.3, "enable_ms": 0.5, "disable_ms": 0.4, "unprepare_ms": 1.0}


def sequenced(profile: str, **sections: dict[str, Any]) -> Design:
    settings = small(profile, SMALL_SIZE, power=_POWER, **sections).settings
    return Design(settings.changed(**SAFE).changed(**WITHOUT_MEMORY))


SEQUENCED = {"sequenced": sequenced("gamma-dimming", backlight={"pwm_invert": True})}


def scans(bench: Bench, start: int, black: bool) -> list[int]:
    """The first clock of each black frame since `start`, or of each picture. Flush first."""
    is_black = bench.wave("out_black", start).at
    return [
        int(first) for first in bench.wave("out_first", start).rises if is_black(first) == black
    ]
