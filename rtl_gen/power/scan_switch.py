from myhdl import always_comb, always_seq

from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    instances,
    module,
    unsigned,
)
from rtl_gen.streams import PanelState
from tcon_spec.power import BLACK_FRAMES


@module
def scan_switch(
    clock: Clock,
    orders: Bundle,
    forced: Signal,
    panel: PanelState,
    lost: Signal,
    is_scanning: Signal,
    has_picture: Signal,
    has_ended: Signal,
) -> Instances:
    """Turns the scan outputs on and off between two frames, on the power sequencer's orders.

    Once `orders_awake` falls, the panel gets only black frames. After `orders_ending`, the scan
    stops when it has had one in each polarity, or at once if the timing allows none. `has_ended`
    acknowledges that. Latency: 1 clock.
    """
    blacks = unsigned(bits_for(BLACK_FRAMES))
    starts, stops, was_shown = flag(), flag(), flag()

    @always_comb
    def decide() -> None:
        starts.next = orders.awake and (panel.scan_starts or forced)
        stops.next = orders.ending and (
            panel.cannot_scan or (panel.scan_starts and blacks == BLACK_FRAMES)
        )

    @always_seq(clock.edge, clock.rst_n)
    def switch() -> None:
        is_scanning.next = orders.signals and (is_scanning or starts) and not stops
        has_ended.next = orders.ending and not is_scanning
        panel.awake.next = orders.awake
        panel.blank.next = is_scanning and not orders.awake
        if not panel.blank:
            blacks.next = 0
        elif panel.scan_starts and blacks != BLACK_FRAMES:
            blacks.next = blacks + 1
        was_shown.next = is_scanning and (was_shown or panel.shown) and not lost
        has_picture.next = was_shown and (has_picture or panel.swept)

    return instances()
