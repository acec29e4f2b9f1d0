"""The SDC of a top module: its clocks, its ports and each of its crossings."""

from pathlib import Path

from tcon_flow.handoff.crossings import synchronisers
from tcon_flow.handoff.markdown import render
from tcon_flow.handoff.modules import Port, read_module
from tcon_spec.design import Design


def constraints_for(design: Design, rtl: Path, top: str) -> str:
    module = read_module(rtl, top)
    timed = [
        port
        for port in module.ports
        if not (port.is_clock or port.is_asynchronous or port.is_forwarded_clock)
    ]
    groups = {
        (clock, "output" if is_output else "input"): _patterns(ports)
        for clock in module.clocks
        for is_output in (False, True)
        if (ports := [one for one in timed if (one.clock, one.is_output) == (clock, is_output)])
    }
    return render(
        "constraints.sdc",
        top=top,
        clocks=module.clocks,
        # Rounded down to whole picoseconds of bit_clk, so that the two keep their ratio.
        period=7 * int(1e12 / design.raster.clock_hz / 7) / 1000,
        ref_period=int(1e12 / design.settings.power.ref_clk_hz) / 1000,
        ssc_inverted=design.settings.drive.ssc_invert,
        groups=groups,
        asynchronous=_patterns([port for port in module.ports if port.is_asynchronous]),
        synchronisers=synchronisers(rtl, top),
    )


def _patterns(ports: list[Port]) -> str:
    return " ".join(port.name + "[*]" * (port.width > 1) for port in ports)
