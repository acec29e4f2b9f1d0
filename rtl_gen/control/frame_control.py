from myhdl import always_seq

from rtl_gen.control.sequencer import Steps, sequencer
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned
from rtl_gen.link.framer import FrameEvents, framer
from rtl_gen.streams import Video
from tcon_spec.design import COMMIT_DEADLINE_FRAMES


@module
def commit_deadline(
    clock: Clock, regs: Bundle, pending: Signal, hold: Signal, de: Signal, overdue: Signal
) -> Instances:
    """Flags a commit as overdue when it has been pending for three frame times.

    The frame time comes from the shadow registers, because the active timing may be invalid. While
    a source pauses with `hold`, each line that it delivers restarts the count. Latency: 2 clocks.
    """
    age, lap_ends, laps = unsigned(len(regs.shadow_frame_clocks)), flag(), unsigned(2)

    # A lap is one frame time, as the shadow registers give it.
    @always_seq(clock.edge, clock.rst_n)
    def wait_out() -> None:
        if not pending or (hold and de and not overdue):
            age.next = 0
            lap_ends.next = 0
            laps.next = 0
            overdue.next = 0
        elif lap_ends:
            age.next = 2
            lap_ends.next = 0
            laps.next = laps + 1
            if laps == COMMIT_DEADLINE_FRAMES - 1:
                overdue.next = 1
        else:
            age.next = age + 1
            lap_ends.next = age >= regs.shadow_frame_clocks

    return instances()


@module
def frame_control(
    clock: Clock,
    regs: Bundle,
    raw: Bundle,
    work: Bundle,
    sink: Video,
    can_start: Signal,
    frames: FrameEvents,
    steps: Steps,
    readings: Bundle,
    faults: Bundle,
) -> Instances:
    """Alternates between accepting frames and running the vertical-blanking sequence.

    No input can block a commit indefinitely. Latency: the framer's.
    """
    idle = flag()
    commit_deadline(clock, regs, work.pending, raw.hold, sink.de, steps.overdue)
    framer(clock, regs, raw, idle, steps.overdue, sink, can_start, frames, readings, faults)
    sequencer(
        clock,
        frames,
        work.stored,
        work.loading,
        work.wanted,
        work.deferred,
        work.busy,
        steps,
        work.booting,
        idle,
    )
    return instances()
