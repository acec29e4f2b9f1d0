"""What the gamma buffer holds, and when it is written."""

import numpy as np

from models.gamma_references import mirror_code, positive_codes, references
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.design import Design

_DUTIES = np.arange(1, 256)


class GammaWriter:
    """A set of references is identified by the duty that it compensates."""

    def __init__(self) -> None:
        self.codes: tuple[int, ...] | None = None  # last latched since reset
        self.latched: int | None = None  # None while the references count as unknown
        self._last_written = 255
        self._stored: int | None = None  # by a slow bus, ready for the updating word

    def forget(self) -> None:
        self.latched = self._stored = None

    def commit(self, old: Design, new: Design) -> None:
        if new.blocks & GAMMA_BUSES and _identity(old) != _identity(new):
            self.forget()

    def unknown(self, design: Design) -> bool:
        return bool(design.blocks & GAMMA_BUSES) and self.latched is None

    def holds(self, design: Design, duty: int) -> bool:
        return not design.blocks & GAMMA_BUSES or self.latched == duty

    def allows(self, design: Design, duty: int) -> bool:
        """Whether a decision that needs these references may be applied.

        A failed gamma buffer must not stop all dimming, so while the references are unknown the
        last ones written are assumed.
        """
        return not design.blocks & GAMMA_BUSES or self._last_written == duty

    def update(self, design: Design, duty: int, fails: bool) -> None:
        """The gamma step of the vertical-blanking sequence."""
        ready = self._stored == duty or not design.gamma_is_slow
        if ready and not fails and not self.holds(design, duty):
            self.latched = self._last_written = duty
            self.codes = references(design.settings, duty)
        self._stored = None

    def store(self, design: Design, duty: int) -> None:
        """The store that a slow bus makes after the vertical-blanking sequence."""
        if design.gamma_is_slow and not self.holds(design, duty):
            self._stored = duty


def _identity(design: Design) -> tuple[object, ...]:
    settings = design.settings
    table = positive_codes(settings, _DUTIES).tobytes()
    reference = "gamma_spi" in design.blocks and settings.gamma.spi_reference
    return table, mirror_code(settings), settings.gamma.bus, settings.gamma.address, reference
