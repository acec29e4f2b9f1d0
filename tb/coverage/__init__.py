"""Functional coverage, sampled from frames and transfers that the scoreboards have checked."""

from collections import deque
from collections.abc import Callable
from typing import Any

from models.pipeline import Output
from scoreboards.observed import ObservedFrame
from tb.coverage.backlight import sample_decision, sample_duty
from tb.coverage.buses import sample_access, sample_error, sample_transfer
from tb.coverage.group import hits
from tb.coverage.output import sample_output
from tb.coverage.pixels import sample_pixels
from tb.coverage.seen import Seen
from tcon_spec.design import Design

__all__ = ["hits", "sample_event", "sample_frame"]

_MOST_PIXELS_STUDIED = 1 << 16  # full-size runs are there for their size, and must stay quick
_recent: deque[Seen] = deque(maxlen=2)
_EVENTS: dict[str, Callable[[Any], None]] = {
    "access": sample_access,
    "error": sample_error,
    "gamma_transfer": sample_transfer,
}


def sample_event(kind: str, event: object) -> None:
    """Kinds that have no cover point are passed over."""
    if sample := _EVENTS.get(kind):
        sample(event)


def sample_frame(design: Design, observed: ObservedFrame, matched: Output) -> None:
    """`design` was in force, and `matched` is what the pins were found to agree with."""
    if matched.source is None or len(observed.line_starts) != design.raster.height:
        _recent.clear()
        return
    seen = Seen(design, observed, matched, matched.source)
    sample_output(seen)
    sample_duty(seen)
    if design.raster.pixels > _MOST_PIXELS_STUDIED:
        return
    sample_pixels(seen)
    _recent.append(seen)
    cause = _recent[0]
    # A frame counts as a policy's stimulus only once its decision has reached the pins.
    if design.lag == 1 and cause.design == design and cause.matched.number == matched.number - 1:
        sample_decision(cause, seen)
