"""The signal bundles that connect the subsystems."""

from rtl_gen.common.delay import delay
from rtl_gen.hdl import Bundle, Clock, Signal, flag, part, unsigned

COLORS = ("red", "green", "blue")


class Video(Bundle):
    """A pixel stream with one pixel per link on every clock with `de`. It never stalls.

    Every line has the configured width, followed by at least four clocks of blanking. `first` marks
    a frame's first clock. A frame may have too few lines, but never too many. While `de` is low the
    pixels are don't-care, and may be X.
    """

    def __init__(self, lanes: int) -> None:
        self.de = flag()
        self.first = flag()
        self.pixels = unsigned(24 * lanes)

    @property
    def lanes(self) -> int:
        return len(self.pixels) // 24

    def pixel(self, lane: int) -> Signal:
        """Lane 0 is the leftmost."""
        return part(self.pixels, 24 * lane, 24)

    def channel(self, lane: int, color: int) -> Signal:
        """Colours 0, 1 and 2 are red, green and blue."""
        return part(self.pixel(lane), 16 - 8 * color, 8)


def follow(clock: Clock, source: Video, sink: Video, clocks: int) -> None:
    """Carry `de` and `first` past a datapath of `clocks` stages."""
    delay(clock, source.de, sink.de, clocks, reset=True, name="de_delay")
    delay(clock, source.first, sink.first, clocks, reset=True, name="first_delay")


class PanelState(Bundle):
    """Status shared by the panel blocks, the backlight and the power sequencer."""

    def __init__(self) -> None:
        self.scan_starts = flag()  # pulse: a frame, black or not, is 4 clocks from the pins
        self.shown = flag()  # pulse: a complete frame has been sent to the panel
        self.swept = flag()  # every row has been driven since the last frame started
        self.cannot_scan = flag()  # the timing registers allow no frame, not even a black one
        self.dark = flag()  # the backlight must be off
        self.blank = flag()  # the panel must get black frames, whatever the source sends
        self.awake = flag()  # the panel's supply is on, and will stay on for a while


class RegisterBus(Bundle):
    """One register access at a time, on the pixel clock.

    `request` is high for one clock. `write`, `address` (in bytes) and `wdata` are stable from then
    until `done`, a one-clock pulse that qualifies `rdata` and `error`.
    """

    def __init__(self) -> None:
        self.request = flag()
        self.write = flag()
        self.address = unsigned(16)
        self.wdata = unsigned(32)
        self.done = flag()
        self.rdata = unsigned(32)
        self.error = flag()
