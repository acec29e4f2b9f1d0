"""The solver's control sequence."""

from myhdl import always, always_comb, always_seq

from rtl_gen.common.rom import rom
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    constant,
    flag,
    instances,
    module,
    states,
    unsigned,
    wire,
)
from rtl_gen.zones.field import Scan
from tcon_spec.settings import Zones
from tcon_spec.zones.solver import MULTIPLIER_STEP, OFFSET_PASSES, STAGE_SHIFTS, STAGES
from tcon_spec.zones.tiling import STEP_BITS
from tcon_spec.zones.timing import LINE_GAP_CLOCKS, SWEEP_DRAIN_CLOCKS

_SETTLE = 4  # for the step sizes to reach the field
_PITCH = 1 << STEP_BITS


class Survey(Bundle):
    """The solver's control signals, and the result of its last pass over the tiles."""

    def __init__(self) -> None:
        self.restart = flag()
        self.clears, self.fills, self.spreads, self.follows = flag(), flag(), flag(), flag()
        self.shift = unsigned(3)  # right shift that sets the step size
        self.relaxation = unsigned(8)  # subtracted from the log of the Lagrange multiplier
        self.offset = unsigned(OFFSET_PASSES)  # added to every drive, in quarters
        self.fits_budget, self.fits_limit = flag(), flag()


@module
def zone_sweep(
    clock: Clock,
    regs: Bundle,
    start: Signal,
    abandon: Signal,
    spreads: Signal,
    tiles: Bundle,
    scan: Scan,
    done: Signal,
    zones: Zones,
) -> Instances:
    """Scans the tile corners, or the zone centres while `spreads` is high.

    Latency: until the last point has left every pipeline.
    """
    state, Step = states("IDLE", "SETTLE", "WAIT", "LINE", "DRAIN")
    timer = unsigned(max(len(tiles.across), bits_for(SWEEP_DRAIN_CLOCKS)))
    points, lines, lines_left = (
        unsigned(len(timer)),
        unsigned(len(tiles.down)),
        unsigned(len(tiles.down)),
    )
    last_column, last_row = zones.columns - 1, zones.rows - 1

    @always(clock.edge)
    def choose() -> None:
        scan.centred.next = spreads
        scan.step_across.next = _PITCH if spreads else regs.zone_tile_across_step
        scan.step_down.next = _PITCH if spreads else regs.zone_tile_down_step
        points.next = last_column if spreads else tiles.across  # each less one
        lines.next = last_row if spreads else tiles.down

    @always_seq(clock.edge, clock.rst_n)
    def sweep() -> None:
        scan.restart.next = 0
        scan.next_line.next = 0
        done.next = 0
        if abandon:
            state.next = Step.IDLE
            scan.de.next = 0
            timer.next = 0
        elif timer != 0:
            timer.next = timer - 1
        elif state == Step.IDLE:
            if start:
                state.next = Step.SETTLE
                timer.next = _SETTLE
        elif state == Step.SETTLE:
            state.next = Step.WAIT
            scan.restart.next = 1
            lines_left.next = lines
            timer.next = 1
        elif state == Step.LINE:
            scan.de.next = 0
            lines_left.next = lines_left - 1
            state.next = Step.DRAIN if lines_left == 0 else Step.WAIT
            timer.next = SWEEP_DRAIN_CLOCKS if lines_left == 0 else LINE_GAP_CLOCKS
        elif not scan.busy:
            if state == Step.WAIT:
                state.next = Step.LINE
                scan.next_line.next = 1
                scan.de.next = 1
                timer.next = points
            else:
                state.next = Step.IDLE
                done.next = 1

    return instances()


@module
def zone_passes(
    clock: Clock,
    regs: Bundle,
    job: Bundle,
    survey: Survey,
    sweep: Bundle,
    is_last_led: Signal,
    has_followed: Signal,
) -> Instances:
    """Runs gradient descent, a binary search for the smallest feasible offset, then each LED's
    dwell.

    Latency: `solver_clocks`, in tcon_spec/zones/timing.py.
    """
    state, Step = states("IDLE", "CLEAR", "SURVEY", "SPREAD", "SEARCH", "FOLLOW")
    rounds, is_first = unsigned(len(regs.zone_solver_rounds)), flag()
    trial_bit, stage, last_stage = unsigned(OFFSET_PASSES), unsigned(3), STAGES - 1
    shifts = tuple(shift for each in STAGE_SHIFTS for shift in (*each, 0, 0))
    choice = unsigned(6)
    wire(choice, regs.zone_solver_rounds, stage)
    rom(clock, constant(1), choice, survey.shift, shifts, variant="zone_shifts")

    @always_comb
    def decode() -> None:
        job.running.next = state != Step.IDLE
        survey.clears.next = state == Step.CLEAR
        survey.fills.next = state == Step.CLEAR and is_first

    @always_seq(clock.edge, clock.rst_n)
    def advance() -> None:
        sweep.start.next = 0
        job.done.next = 0
        survey.spreads.next = state == Step.SPREAD
        survey.follows.next = state == Step.FOLLOW
        if job.abandon:
            state.next = Step.IDLE
        elif state == Step.IDLE:
            is_first.next = 1
            rounds.next = 1
            stage.next = 0
            survey.relaxation.next = 0
            survey.offset.next = 0
            if job.start:
                state.next = Step.CLEAR
        elif state == Step.CLEAR:
            if is_last_led:
                state.next = Step.SURVEY
                sweep.start.next = 1
                is_first.next = 0
        elif state == Step.FOLLOW:
            if has_followed and is_last_led:
                state.next = Step.IDLE
                job.done.next = 1
        elif sweep.done and state == Step.SURVEY:
            state.next = Step.SPREAD
            sweep.start.next = 1
            if not survey.fits_budget:
                survey.relaxation.next = survey.relaxation + MULTIPLIER_STEP
            elif survey.relaxation != 0:
                survey.relaxation.next = survey.relaxation - MULTIPLIER_STEP
        elif sweep.done and state == Step.SPREAD:
            state.next = Step.CLEAR
            rounds.next = rounds + 1
            if rounds >= regs.zone_solver_rounds:
                rounds.next = 1
                stage.next = stage + 1
                if stage == last_stage:
                    state.next = Step.SEARCH
                    sweep.start.next = 1
                    survey.offset.next = 511
                    trial_bit.next = 512
        elif sweep.done:
            # The trial offset has the bits found so far, then a 0, and then all ones.
            trial_bit.next = trial_bit[OFFSET_PASSES:1]
            if survey.fits_budget and survey.fits_limit:
                survey.offset.next = survey.offset ^ trial_bit[OFFSET_PASSES:1]
            else:
                survey.offset.next = survey.offset ^ trial_bit[OFFSET_PASSES:1] ^ trial_bit
            if trial_bit[0]:
                state.next = Step.FOLLOW
            else:
                sweep.start.next = 1

    return instances()
