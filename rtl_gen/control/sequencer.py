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
    reset_to,
    states,
    unsigned,
)
from rtl_gen.link.framer import FrameEvents

_DRAIN = 72  # longer than the longest pixel path, excluding line buffers
_SETTLE = 3  # from a step's pulse until its blocks assert busy


class Steps(Bundle):
    """One pulse for each step of the vertical-blanking sequence. See docs/frames.md."""

    def __init__(self) -> None:
        self.stop = flag()  # the input frame has ended
        self.commit = flag()  # the output frame has ended too
        self.scan = flag()  # read and clear the histograms
        self.measure = flag()  # with `scan`, if the frame was complete
        self.decide = flag()  # only if the frame was complete
        self.gamma = flag()
        self.adopt = flag()  # the latest decision takes effect
        self.build = flag()  # its look-up tables are filled
        self.finish = flag()
        self.overdue = flag()  # a level: a commit is overdue, so no step may wait for a bus


@module
def sequencer(
    clock: Clock,
    frames: FrameEvents,
    stored: Signal,
    loading: Signal,
    wants_pass: Signal,
    deferred: Signal,
    busy: Signal,
    steps: Steps,
    booting: Signal,
    idle: Signal,
) -> Instances:
    """Runs the vertical-blanking sequence. Each step lasts until no block is `busy`.

    The sequence also runs once the tables are loaded, while the input is idle and `wants_pass` is
    high, and whenever a commit is overdue. A frame that was not `stored` counts as corrupt. When
    `deferred`, a new decision is computed after the previous one is applied instead of before.
    Latency: 130 clocks, plus the blocks' time.
    """
    state, Step = states(
        "BOOT", "DRAIN", "COMMIT", "SCAN", "DECIDE", "GAMMA", "ADOPT", "BUILD", "FINISH"
    )
    timer, entered, moves_on, was_busy = unsigned(bits_for(_DRAIN)), flag(), flag(), flag()
    is_complete, decides_last = flag(), flag()
    entering, is_held, is_called = unsigned(len(state)), flag(), flag()
    reset_to(booting, 1)

    @always_comb
    def decode() -> None:
        entering.next = state if entered else Step.BOOT  # which has no pulse
        is_held.next = was_busy or loading or moves_on or idle
        is_called.next = (frames.idle and wants_pass) or (steps.overdue and not frames.open)

    @always_seq(clock.edge, clock.rst_n)
    def pulse() -> None:
        steps.stop.next = entering == Step.DRAIN
        steps.commit.next = entering == Step.COMMIT
        steps.scan.next = entering == Step.SCAN
        steps.measure.next = entering == Step.SCAN and is_complete
        steps.decide.next = entering == Step.DECIDE and is_complete
        steps.gamma.next = entering == Step.GAMMA
        steps.adopt.next = entering == Step.ADOPT
        steps.build.next = entering == Step.BUILD
        steps.finish.next = entering == Step.FINISH

    @always_seq(clock.edge, clock.rst_n)
    def advance() -> None:
        was_busy.next = busy
        entered.next = 0
        moves_on.next = timer == 0 and not is_held
        if timer != 0:
            timer.next = timer - 1
        if idle:
            if frames.ended or is_called:
                idle.next = 0
                is_complete.next = frames.ended and frames.complete
                state.next = Step.DRAIN
                entered.next = 1
                timer.next = _DRAIN
        elif moves_on:
            entered.next = 1
            timer.next = _SETTLE
            if state == Step.BOOT:
                state.next = Step.COMMIT
            elif state == Step.DRAIN:
                is_complete.next = is_complete and stored
                state.next = Step.COMMIT
            elif state == Step.COMMIT:
                decides_last.next = deferred
                state.next = Step.GAMMA if deferred else Step.SCAN
            elif state == Step.SCAN:
                state.next = Step.DECIDE
            elif state == Step.DECIDE:
                state.next = Step.FINISH if decides_last else Step.GAMMA
            elif state == Step.GAMMA:
                state.next = Step.ADOPT
            elif state == Step.ADOPT:
                state.next = Step.BUILD
            elif state == Step.BUILD:
                state.next = Step.SCAN if decides_last else Step.FINISH
            else:
                entered.next = 0
                booting.next = 0
                idle.next = 1

    return instances()
