from typing import Any

from rtl_gen.backlight.backlight import Dimming, backlight
from rtl_gen.bus.fields import field_signals
from rtl_gen.common.delay import delay
from rtl_gen.common.inverter import inverted_if
from rtl_gen.control.sequencer import Steps, sequencer
from rtl_gen.control.settings_store import settings_store
from rtl_gen.control.table_loader import Table
from rtl_gen.core_unread import mark_unread
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    any_of,
    constant,
    flag,
    instances,
    module,
    unsigned,
    wire,
)
from rtl_gen.link.framer import FrameEvents, framer
from rtl_gen.link.pattern import pattern
from rtl_gen.memory.frame_banks import frame_banks
from rtl_gen.memory.frame_buffer import axi_pins, frame_buffer
from rtl_gen.panel.frame_crc import frame_crc
from rtl_gen.panel.panel_timing import PANEL_PINS, panel_timing
from rtl_gen.pixel.oled_range import oled_apl
from rtl_gen.pixel.pixel_path import pixel_path
from rtl_gen.statistics.histogram import Bins, histogram
from rtl_gen.streams import Video
from tcon_spec.design import Design
from tcon_spec.programming import field_values
from tcon_spec.registers import rdl_parameters, register_map


def core_pins(design: Design) -> Bundle:
    """The ports of `tcon_core`, as docs/ports.md lists them."""
    pixel_bits, blocks = 24 * design.links, design.blocks
    sizes = rdl_parameters(design)
    widths = {
        "in_lines": sizes["Y"],
        "in_last_clock": sizes["X"],
        "in_last_line": sizes["Y"],
        "in_pixels": pixel_bits,
        "out_pixels": pixel_bits,
        "backlight_code": 8,
        "paddr": 16,
        "pwdata": 32,
        "prdata": 32,
        "spi_cs_n": 2,
    }
    names = """
        clk rst_n in_de in_hs in_vs in_pixels in_locked in_hold in_ready
        in_lines in_last_clock in_last_line
        out_de out_hs out_vs out_first out_pixels ssp ssc soe pol pol_columns gsp gsc goe
        pwm backlight_code frame_sync
        pclk presetn psel penable pwrite paddr pwdata prdata pready pslverr irq commit_pending
    """.split()  # noqa: SIM905
    for block, bus in (("gamma_i2c", "gamma"), ("eeprom", "eeprom")):
        if block in blocks:
            names += [f"{bus}_{pin}" for pin in ("scl_in", "sda_in", "scl_low", "sda_low")]
    if "gamma_spi" in blocks:
        names += ["spi_sclk", "spi_mosi", "spi_cs_n"]
    pins = {name: unsigned(widths[name]) if name in widths else flag() for name in names}
    return Bundle(**pins, **(axi_pins(design.links) if "frame_buffer" in blocks else {}))


def core(ties: Bundle, design: Design) -> Any:
    """Instantiate `tcon_core`, with each port tied to the member of its name.

    `ties.in_de` is active high, whichever way the port is.
    """
    pins = Bundle(**{name: getattr(ties, name) for name in vars(core_pins(design))})
    pins.in_de = inverted_if(design.settings.video.de_active == "low", ties.in_de)
    return _core(pins, design)


@module
def _core(pins: Bundle, design: Design) -> Instances:
    """The timing controller, with parallel video in.

    It comes out of reset running the settings that it was generated with.
    Latency: 9 clocks and those of the pixel blocks built; a frame more through the frame buffer.
    """
    blocks, layout, lanes = design.blocks, register_map(design), design.links
    pixel_clock = Clock(design.settings.build.reset == "async", pins.clk)
    cdc_reset(pixel_clock, pins.rst_n, name="pixel_reset")
    # Below here, `clk` and `rst_n` are those of `pixel_clock`.
    pins = Bundle(**{name: pin for name, pin in vars(pins).items() if name not in ("clk", "rst_n")})
    regs, readings, faults = (
        field_signals(layout, kind) for kind in ("staged", "reading", "fault")
    )
    tables = Bundle(
        **{table.name: Table(table.entries, table.entry_bits) for table in layout.tables}
    )
    steps, booting, loading, idle = Steps(), flag(), flag(), flag()
    settings_store(
        pixel_clock, pins, steps.commit, booting, loading, regs, tables, readings, faults, design
    )

    marks = ("de", "hs", "vs", "locked", "hold")
    live = Bundle(**{name: getattr(pins, f"in_{name}") for name in marks}, pixels=pins.in_pixels)
    live.de = inverted_if(design.settings.video.de_active == "low", pins.in_de)
    chosen = Bundle(**{name: flag() for name in marks}, pixels=unsigned(24 * lanes))
    framed, frames = Video(lanes), FrameEvents()
    delay(pixel_clock, pins.in_locked, readings.status_locked, 1, reset=True, name="lock_register")
    pattern(pixel_clock, regs, live, chosen)
    framer(
        pixel_clock,
        regs,
        chosen,
        idle,
        framed,
        pins.in_ready,
        frames,
        readings,
        faults,
    )

    wire(pins.in_lines, regs.size_lines)
    wire(pins.in_last_clock, regs.total_last_clock)
    wire(pins.in_last_line, regs.total_last_line)

    count_bits, dimming = rdl_parameters(design)["COUNT"], Dimming()
    luma_bins, working = Bins(count_bits), Bundle(backlight=dimming.busy, pixels=flag())
    if blocks & {"threshold", "regions", "contrast"}:
        working.histogram = flag()
        histogram(pixel_clock, framed, steps, luma_bins, working.histogram, 601)
    if "oled_range" in blocks:
        working.oled = flag()
        oled_apl(
            pixel_clock,
            regs,
            framed,
            steps,
            readings.statistics_oled_low,
            readings.statistics_oled_high,
            working.oled,
            count_bits,
        )
    backlight(
        pixel_clock, regs, pins, framed, steps, tables, luma_bins, dimming, readings, faults, design
    )

    shown, is_kept = framed, constant(1)
    if "frame_buffer" in blocks:
        shown, is_kept = Video(lanes), flag()
        banks = Bundle(
            stop=steps.stop,
            start=flag(),
            stored=flag(),
            write_bank=unsigned(2),
            read_bank=unsigned(2),
            read_valid=flag(),
        )
        frame_banks(pixel_clock, regs, steps, banks, is_kept)
        frame_buffer(pixel_clock, pins, regs, framed, shown, banks, faults, design.fifo_words)
    corrected = Video(lanes)
    pixel_path(
        pixel_clock,
        regs,
        steps,
        tables,
        luma_bins,
        dimming,
        readings,
        shown,
        corrected,
        working.pixels,
        design,
    )
    invert = field_values(design)["invert"]
    panel_timing(
        pixel_clock,
        regs,
        corrected,
        pins,
        sum(invert[name] << bit for bit, name in enumerate(PANEL_PINS)),
    )
    frame_crc(pixel_clock, pins.out_de, pins.out_pixels, steps.commit, readings)

    busy, wants_pass = flag(), flag()
    any_of(busy, *vars(working).values())
    any_of(wants_pass, pins.commit_pending, dimming.needs_pass)
    sequencer(
        pixel_clock,
        frames,
        is_kept,
        loading,
        wants_pass,
        dimming.deferred,
        busy,
        steps,
        booting,
        idle,
    )
    mark_unread(blocks, regs, steps, tables, dimming, readings, faults)
    return instances()
