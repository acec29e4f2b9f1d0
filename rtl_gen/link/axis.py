from rtl_gen.core import core
from rtl_gen.core_pins import core_pins
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    instances,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.link.axis_fifo import Beat
from rtl_gen.link.axis_input import axis_input
from rtl_gen.link.axis_output import axis_output
from rtl_gen.link.axis_pacer import axis_pacer
from rtl_gen.streams import Video
from tcon_spec.design import Design

_NOTICE_CLOCKS = 7  # for `in_hold` to reach the sequencer, and its effect to reach `in_ready`


def axis_pins(design: Design) -> Bundle:
    """The ports of `tcon_axis`: the core's, with a stream in place of its input and one out."""
    pins = {
        name: pin for name, pin in vars(core_pins(design)).items() if not name.startswith("in_")
    }
    streams = {
        f"{side}_axis_{name}": unsigned(24 * design.links) if name == "tdata" else flag()
        for side in "sm"
        for name in ("tdata", "tuser", "tlast", "tvalid", "tready")
    }
    return Bundle(clk=pins.pop("clk"), rst_n=pins.pop("rst_n"), **streams, **pins)


@module
def axis(pins: Bundle, design: Design) -> Instances:
    """The timing controller, with AXI4-Stream video in and out, both on `clk`.

    TUSER starts a frame and TLAST ends a line. TDATA has a pixel for each link, the leftmost
    lowest, as R, B, G from the top. Either stream may stall on any clock.

    Latency: a line and 10 clocks, plus the core's.
    """
    pixel_clock = Clock(design.settings.build.reset == "async", pins.clk)
    cdc_reset(pixel_clock, pins.rst_n, name="pixel_reset", scan=pins)
    inner = {name: pin for name, pin in vars(core_pins(design)).items() if name.startswith("in_")}
    inner |= {"in_hs": constant(0), "in_vs": constant(0)}
    video = Bundle(**{name.removeprefix("in_"): pin for name, pin in inner.items()})
    shown = Video(design.links)
    streams = Bundle(**{name: pin for name, pin in vars(pins).items() if "_axis_" in name})
    axis_adapter(pixel_clock, streams, video, shown, design)
    core(Bundle(**vars(pins), **inner), design, shown)
    return instances()


@module
def axis_adapter(
    clock: Clock, pins: Bundle, video: Bundle, shown: Bundle, design: Design
) -> Instances:
    """Adapts two AXI4-Streams to the core, which cannot stall: `video` is its input, `shown` its
    output.

    Latency: a line and 6 clocks in, and 4 clocks out.
    """
    active, lines_held = design.raster.active, design.lines_held
    taken, given = _stream(pins, "s"), _stream(pins, "m")
    head, has_line, has_room = Beat(len(video.pixels)), flag(), flag()

    _swap_green_and_blue(taken.pixels, pins.s_axis_tdata)
    axis_input(clock, taken, head, has_line, active)
    axis_pacer(clock, head, has_line, has_room, video, _NOTICE_CLOCKS + design.buffer_clocks)
    axis_output(clock, shown, given, has_room, active, lines_held)
    _swap_green_and_blue(pins.m_axis_tdata, given.pixels)
    return instances()


def _stream(pins: Bundle, side: str) -> Bundle:
    names = {"valid": "tvalid", "ready": "tready", "first": "tuser", "last": "tlast"}
    marks = {name: getattr(pins, f"{side}_axis_{pin}") for name, pin in names.items()}
    return Bundle(**marks, pixels=unsigned(len(pins.s_axis_tdata)))


def _swap_green_and_blue(target: Signal, source: Signal) -> None:
    lows = [pixel + low for pixel in reversed(range(0, len(source), 24)) for low in (16, 0, 8)]
    wire(target, *(part(source, low, 8) for low in lows))
