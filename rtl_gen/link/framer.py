from myhdl import always, always_comb, always_seq, concat

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire
from rtl_gen.link.totals import totals
from rtl_gen.streams import Video


class FrameEvents(Bundle):
    """`ended` is a pulse, and `complete` is valid from then until the next frame starts."""

    def __init__(self) -> None:
        self.ended = flag()
        self.complete = flag()
        self.open = flag()  # from a frame's start until just before `ended`
        self.idle = flag()  # no input, and no frame is about to start
        self.stored = flag()  # from the frame buffer: it has taken all of the frame so far


@module
def framer(
    clock: Clock,
    regs: Bundle,
    raw: Bundle,
    work_done: Signal,
    overdue: Signal,
    sink: Video,
    can_start: Signal,
    events: FrameEvents,
    readings: Bundle,
    faults: Bundle,
) -> Instances:
    """Detects frames from DE alone, and forces every line to the configured width.

    A frame ends after two line times without DE. A frame that starts before `work_done` is dropped.
    A frame is truncated when DE stays high for a frame time beyond the line counter's range, or
    when a commit is `overdue`. For any input, `sink` obeys the video stream protocol. Latency: 2
    clocks.
    """
    x_bits, y_bits = len(regs.size_active), len(regs.size_lines)
    longest_run, most_lines = (1 << x_bits) - 1, (1 << y_bits) - 1
    de, rise, locked, hs, vs = flag(), flag(), flag(), flag(), flag()
    pixels = unsigned(len(raw.pixels))
    gap_clocks, gap_lines, line_passed = unsigned(x_bits), unsigned(y_bits), flag()
    in_gap, in_frame, stopped, overflowed = flag(), flag(), flag(1), flag()
    lines, has_all_lines, is_stuck = unsigned(y_bits), flag(), flag()
    run, was_de = unsigned(x_bits), flag()
    left, recent = unsigned(x_bits), unsigned(3)

    is_video, is_expected, is_free, is_wrong_width = flag(), flag(), flag(), flag()
    frame_starts, line_starts, frame_ends, has_stopped = flag(), flag(), flag(), flag()
    is_cut, restarts = flag(), flag()

    @always_comb
    def decode() -> None:
        is_video.next = raw.de and raw.locked
        is_expected.next = raw.hold or (in_gap and (raw.de or de))
        is_free.next = work_done and regs.source_pattern == 0 and not (in_frame or events.ended)
        is_wrong_width.next = was_de and not de and run != regs.size_active
        frame_starts.next = rise and in_gap
        line_starts.next = rise and in_frame
        is_cut.next = is_stuck or (overdue and not sink.de)
        restarts.next = rise or (de and not (raw.de and raw.locked and run == longest_run))
        has_stopped.next = overflowed or (line_passed and gap_lines >= regs.total_last_line)

    @always_comb
    def close() -> None:
        frame_ends.next = in_frame and (in_gap or overflowed or is_cut)

    @always(clock.edge)
    def carry() -> None:
        pixels.next = raw.pixels
        hs.next = raw.hs
        vs.next = raw.vs
        if de:
            sink.pixels.next = pixels
        else:
            sink.pixels.next = 0

    @always_seq(clock.edge, clock.rst_n)
    def watch() -> None:
        de.next = is_video
        rise.next = is_video and not de
        was_de.next = de
        locked.next = raw.locked
        faults.errors_lock.next = locked and not raw.locked
        # Falls a clock before a frame can be accepted, so the sequencer never starts during one.
        events.idle.next = stopped and not is_expected
        can_start.next = in_gap and is_free and not de and not overdue
        is_stuck.next = de and has_stopped and not (rise or overflowed)
        if rise:
            run.next = 1
        elif de and run != longest_run:
            run.next = run + 1

    # Frames are delimited by DE alone: a gap is two line times without DE.
    @always_seq(clock.edge, clock.rst_n)
    def time_gap() -> None:
        line_passed.next = 0
        if restarts or raw.hold:
            gap_clocks.next = 0
            gap_lines.next = 0
        else:
            gap_clocks.next = gap_clocks + 1
            if gap_clocks >= regs.total_last_clock:
                gap_clocks.next = 0
                line_passed.next = 1
            if line_passed:
                gap_lines.next = gap_lines + 1
        if de:
            in_gap.next = 0
        elif line_passed and gap_lines[0]:
            in_gap.next = 1
        if frame_starts:
            stopped.next = 0
        elif has_stopped:
            stopped.next = 1

    # Each output line has the configured width, whatever its input width.
    @always_seq(clock.edge, clock.rst_n)
    def follow_frame() -> None:
        sink.first.next = 0
        events.ended.next = 0
        faults.errors_late.next = 0
        faults.errors_height.next = 0
        faults.errors_line.next = in_frame and (is_wrong_width or is_stuck)
        has_all_lines.next = lines >= regs.size_lines
        # With a wrong timing in the registers a gap may never come, but a commit must still
        # complete.
        overflowed.next = in_frame and lines == most_lines
        recent.next = concat(recent[2:], sink.de)
        if faults.errors_line or faults.errors_lock:
            events.complete.next = events.complete and not in_frame
        if sink.de:
            left.next = left - 1
            sink.de.next = left != 1
        else:
            left.next = regs.size_active

        if frame_ends:
            in_frame.next = 0
            events.ended.next = 1
            readings.measured_active.next = run
            readings.measured_lines.next = lines
            if lines != regs.size_lines or is_cut:
                faults.errors_height.next = 1
                events.complete.next = 0
            faults.errors_late.next = frame_starts
        elif frame_starts:
            if work_done and not (events.ended or overdue):
                in_frame.next = 1
                events.complete.next = 1
                lines.next = 1
                sink.de.next = 1
                sink.first.next = 1
                readings.status_hsync_level.next = hs
                readings.status_vsync_level.next = vs
            else:
                faults.errors_late.next = 1
        elif line_starts:
            lines.next = lines + 1
            if sink.de or recent != 0:
                faults.errors_line.next = 1
            elif not has_all_lines:
                sink.de.next = 1

    wire(readings.status_stopped, stopped)
    wire(events.open, in_frame)
    totals(clock, rise, in_gap, readings)
    return instances()
