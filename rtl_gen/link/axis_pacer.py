from myhdl import always, always_comb, always_seq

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
from rtl_gen.link.axis_fifo import Beat


@module
def axis_pacer(
    clock: Clock, head: Beat, has_line: Signal, has_room: Signal, video: Bundle, notice: int
) -> Instances:
    """Feeds lines to the core at the configured timing, or later if either stream is not ready.

    A beat marked `first` ends the previous line and frame. Beats outside a frame are dropped, and
    `video_locked` falls. Before a frame, `video_hold` keeps the core from starting another
    vertical-blanking sequence.

    Latency: 2 clocks from `has_line`.
    """
    # Both count from one, as a line starts.
    x, y = unsigned(len(video.last_clock)), unsigned(len(video.lines))
    due, may_start, starting = flag(1), flag(), flag()
    in_picture, in_blanking = flag(), flag()
    sending, is_fresh, ran_dry, was_sending = flag(), flag(), flag(), flag()
    was_ready, is_free, claiming, claimed = flag(), flag(), flag(), flag()
    waited = unsigned(bits_for(notice))

    @always_comb
    def steer() -> None:
        starting.next = due and may_start and not sending
        head.ready.next = is_fresh or ((sending or is_free) and not head.first)
        video.hold.next = in_picture or sending or claiming

    @always_seq(clock.edge, clock.rst_n)
    def claim() -> None:
        # An idle core that retries a gamma write is ready for only one clock, unless it is held.
        was_ready.next = video.ready
        is_free.next = not sending and (is_free or (video.ready and not was_ready))
        claiming.next = is_free and has_line and head.first and has_room
        claimed.next = claiming and waited == notice
        if not (claiming and video.ready):
            waited.next = 0
        elif waited != notice:
            waited.next = waited + 1
        if claiming:
            video.locked.next = 1
        elif is_free and head.valid and not head.first:
            video.locked.next = 0

    @always_seq(clock.edge, clock.rst_n)
    def scan() -> None:
        was_sending.next = sending
        if in_picture:
            may_start.next = (
                has_line and has_room and not head.first and not sending and not was_sending
            )
        else:
            may_start.next = in_blanking or (claimed and video.ready)
        if starting:
            x.next = 1
            y.next = y + 1
            due.next = 0
            if not in_picture and not in_blanking:
                y.next = 1
                in_picture.next = 1
        elif not due:
            x.next = x + 1
            due.next = x >= video.last_clock
            if x == 1 and y > video.last_line:
                in_blanking.next = 0
        if in_picture and not sending and (y == video.lines or (head.valid and head.first)):
            in_picture.next = 0
            in_blanking.next = 1

    @always_seq(clock.edge, clock.rst_n)
    def send() -> None:
        is_fresh.next = starting and not in_blanking
        video.de.next = sending and head.valid and head.ready and not ran_dry
        ran_dry.next = sending and (ran_dry or not head.valid)
        if starting:
            sending.next = not in_blanking
        elif head.valid and (head.last or not head.ready):
            sending.next = 0

    @always(clock.edge)
    def carry() -> None:
        video.pixels.next = head.pixels

    return instances()
