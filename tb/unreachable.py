"""Why a build cannot reach some of its own code. The reasons are model-written, not proved.

They only explain: the code still counts as missed in every figure.
"""

from collections.abc import Iterator
from typing import NamedTuple

from tcon_spec.blocks import POLICIES
from tcon_spec.design import Design


class Reason(NamedTuple):
    """The fields of a coverage waiver; see docs/coverage.md."""

    module: str
    reason: str
    code: str = ""
    signal: str = ""


def reasons_for(build: Design) -> Iterator[Reason]:
    if "eeprom" in build.blocks and build.settings.boot.source != "eeprom":
        why = "The build boots from its ROM, so its EEPROM reader never starts."
        yield Reason("tcon_eeprom_*", why, code=".", signal=".")
        yield Reason("*", why, signal=r"eeprom_|\w*_eeprom|discard|boot_")
    if build.blocks.isdisjoint(POLICIES):
        why = "With no policy, the duty of every decision is 255."
        yield Reason("tcon_decision", why, signal=r"(want|duty|latest)\b")
        yield Reason("tcon_brightness", why, signal=r"duty\b")
        yield Reason("*", why, signal=r"readings_decision_duty|want_unused")
