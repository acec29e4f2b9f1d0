from myhdl import always_comb, always_seq, concat

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire
from rtl_gen.streams import Video


@module
def black_frames(
    clock: Clock,
    regs: Bundle,
    restart: Signal,
    wanted: Signal,
    lap_ends: Signal,
    scanning: Signal,
    black: Video,
) -> Instances:
    """Counts frame times from `restart`, and generates a frame's timing when one is `wanted`.

    `lap_ends` pulses a line before each frame would start, and `wanted` is sampled then. `scanning`
    is high from there until two lines after the active area. Latency: 1 clock.
    """
    # Both count from one, so that they compare directly with the size registers.
    x, y = unsigned(len(regs.size_active), 1), unsigned(len(regs.size_lines), 1)
    line_over, is_last_line, is_next_last, is_last_row = flag(), flag(), flag(), flag()
    has_rows, since_rows = flag(), unsigned(2)

    @always_comb
    def decode() -> None:
        lap_ends.next = line_over and is_next_last and not is_last_line
        scanning.next = has_rows or since_rows != 0

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        x.next = x + 1
        line_over.next = x >= regs.total_last_clock and not line_over
        is_next_last.next = y >= regs.total_last_line
        is_last_row.next = y >= regs.size_lines
        if line_over:
            x.next = 1
            y.next = 1 if is_last_line else y + 1
            is_last_line.next = lap_ends
        if restart:
            x.next = 1
            y.next = 1
            line_over.next = 0
            is_last_line.next = 0

    @always_seq(clock.edge, clock.rst_n)
    def draw() -> None:
        black.first.next = 0
        if x == regs.size_active:
            black.de.next = 0
        if line_over:
            since_rows.next = concat(since_rows[0], has_rows)
            has_rows.next = has_rows and (is_last_line or not is_last_row)
            black.first.next = has_rows and is_last_line
            # DE must fall even if the width is never reached.
            black.de.next = has_rows and (is_last_line or not is_last_row) and not black.de
            if lap_ends:
                has_rows.next = wanted
                black.de.next = 0

    return instances()


@module
def fail_safe(
    clock: Clock,
    regs: Bundle,
    frames: Bundle,
    cannot_scan: Signal,
    blank: Signal,
    source: Video,
    sink: Video,
    is_black: Signal,
    shown: Signal,
    lost: Signal,
    began: Signal,
) -> Instances:
    """Passes frames to the panel, and substitutes black frames while the video is `lost`.

    Video is lost `fail_safe_lost_after` frame times after the last complete frame. A frame in
    progress then gets one more frame time, unless the frames before it were corrupt. A frame is
    passed entirely or not at all: it is blocked if it starts during a black frame, or while corrupt
    frames keep arriving. `shown` pulses for each complete frame passed, and `began` when black
    frames start.

    `blank` blocks every new frame, and black frames follow after one to two frame times. They do
    not count as lost video, and do not depend on `fail_safe_enable`.

    Latency: none.
    """
    black, lap_ends, scanning, restart = Video(source.lanes), flag(), flag(), flag()
    laps, is_due, was_fed = unsigned(len(regs.fail_safe_lost_after), 1), flag(), flag()
    under_way, has_had_grace, passing, shows_black = flag(), flag(), flag(), flag()
    has_scanned = flag()
    recent_corrupt = unsigned(2)  # a corrupt frame within the last two frame times
    is_fed, gets_grace, gives_up, wanted, may_pass, passes = (flag() for _ in range(6))
    was_blank = flag()  # at the last lap's end, so a frame in progress has had its time
    black_frames(clock, regs, restart, wanted, lap_ends, scanning, black)

    @always_comb
    def judge() -> None:
        is_fed.next = (
            frames.ended
            and frames.complete
            and (under_way or (frames.stored and (lost or not has_scanned)))
        )
        gets_grace.next = (under_way or source.first) and recent_corrupt == 0 and not has_had_grace
        may_pass.next = not (
            blank or scanning or (shows_black and recent_corrupt != 0 and regs.fail_safe_enable)
        )
        restart.next = was_fed and not (scanning or blank)

    @always_comb
    def choose() -> None:
        gives_up.next = is_due and not (gets_grace or is_fed or was_fed)
        passes.next = may_pass if source.first else passing

    @always_comb
    def merge() -> None:
        wanted.next = (was_blank or (gives_up and regs.fail_safe_enable)) and not cannot_scan
        sink.de.next = (source.de and passes) or black.de
        sink.first.next = (source.first and may_pass) or black.first

    @always_seq(clock.edge, clock.rst_n)
    def watch() -> None:
        is_due.next = laps >= regs.fail_safe_lost_after
        # A frame that is only stored ends a loss, but must not put off a picture's refresh.
        has_scanned.next = has_scanned or under_way
        was_fed.next = is_fed or (was_fed and scanning)
        under_way.next = source.first or (under_way and not frames.ended)
        shown.next = is_fed and under_way and passing
        began.next = black.first and not (shows_black or blank)
        was_blank.next = blank and (was_blank or lap_ends)
        if lap_ends:
            recent_corrupt.next = recent_corrupt[2:1]
            if is_due and gets_grace:
                has_had_grace.next = 1
            if gives_up:
                lost.next = 1
            if not is_due:
                laps.next = laps + 1
        if frames.ended:
            recent_corrupt.next = 0 if frames.complete else 3
            has_had_grace.next = 0
        if is_fed or was_fed:
            laps.next = 1
            lost.next = 0

    @always_seq(clock.edge, clock.rst_n)
    def switch() -> None:
        # A line in progress is finished during the lead-in line of a black frame.
        passing.next = passes and (source.de or not scanning)
        if black.first:
            shows_black.next = 1
        elif source.first and may_pass:
            shows_black.next = 0

    wire(sink.pixels, source.pixels)
    wire(is_black, black.de)
    return instances()
