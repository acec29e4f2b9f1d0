"""Follows the gearboxes' clocks back to the PLLs, and works out every rate from the bits."""

import math
import re
from collections.abc import Generator, Iterable, Iterator, Mapping

from tcon_flow.board import clocks
from tcon_flow.board.bridge import Bridge
from tcon_flow.board.check.chip import Chip, Wire, expect
from tcon_flow.board.pads import Pad

_OUTPUTS = {"CLKOP": "A", "CLKOS": "B", "CLKOS2": "C", "CLKOS3": "D"}
_STEPPED = "CLKOS"  # the output that PHASESEL 0 chooses
_CELL_OUTPUTS = {
    "an edge clock gate": r"JECLKO_((?:BRG)?ECLKSYNC\d)",
    "a divider": r"JCDIVX_CLKDIV(\d)",
    "the clock switch": r"ECSOUT_(ECLKBRIDGECS\d)",
    "a PLL": r"J(CLKO\w+)_PLL",
    "the oscillator": r"G_JOSC_(OSC)",
}


class _Miswired(Exception):
    """The rest of the tree cannot be followed."""


def clock_differences(chip: Chip, bridge: Bridge, pads: Mapping[str, Pad]) -> Iterator[str]:
    try:
        yield from _tree(chip, bridge.clocks, pads)
    except _Miswired as error:
        yield str(error)


def _tree(chip: Chip, rates: clocks.Clocks, pads: Mapping[str, Pad]) -> Iterator[str]:
    # The input gearboxes take four bits a clock, and the output's seven.
    sampling = yield from _gearbox_clocks(chip, "lvds_in", pads.values(), "2.0")
    sending = yield from _gearbox_clocks(chip, "lvds_out", pads.values(), "3.5")

    switch, name = _source(chip, "lvds_out's edge clock", [sending], "the clock switch")
    mode = chip.values(chip.tiles_with(f"{name}.MODE"), f"{name}.MODE")
    yield from expect("the clock switch's MODE", mode, "ECLKBRIDGECS")
    yield from expect("the clock switch's SEL", chip.level(switch.beside(f"JSEL_{name}")), "logic")

    link = _Pll(chip, "the input PLL", sampling)
    first = _Pll(chip, "the clock switch's CLK0", switch.beside(f"JCLK0_{name}"))
    spare = _Pll(chip, "the spare PLL", switch.beside(f"JCLK1_{name}"))
    if not first.place == link.place != spare.place or first.output == _STEPPED:
        raise _Miswired(
            "the clock switch must have a steady output of the input PLL on CLK0, "
            "and the spare PLL on CLK1"
        )
    yield from _link_pll(link, first.output, rates, pads["lvds_in_clk"])
    yield from _spare_pll(spare, rates)


def _gearbox_clocks(
    chip: Chip, port: str, pads: Iterable[Pad], ratio: str
) -> Generator[str, None, Wire]:
    """A port's gearboxes need one gate, one divider and one reset. Returns the gate's input."""
    balls = [pad.ball for pad in pads if pad.port == port]

    def inputs(name: str) -> list[Wire]:
        return [Wire(ball.row, ball.column, f"{name}{ball.letter}_IOLOGIC") for ball in balls]

    edges = [
        Wire(0, 0, chip.driver(wire).name.replace("BNK_", f"G_BANK{ball.bank}"))
        for wire, ball in zip(inputs("ECLK"), balls, strict=True)
    ]
    divider, index = _source(chip, f"{port}'s word clock", inputs("JCLK"), "a divider")
    edges.append(divider.beside(f"CLKI_CLKDIV{index}"))
    gate, name = _source(chip, f"{port}'s edge clock", edges, "an edge clock gate")

    setting = f"CLKDIV_{'R' if divider.column else 'L'}{index}.DIV"
    yield from expect(f"{port}'s divider", chip.values(chip.tiles_with(setting), setting), ratio)
    reset = divider.beside(f"JRST_CLKDIV{index}")
    yield from expect(f"{port}'s divider's RST", chip.level(reset), "logic")
    if {chip.driver(wire) for wire in inputs("JLSR")} != {chip.driver(reset)}:
        yield f"{port}'s gearboxes and their divider must share one reset"
    for wire in (divider.beside(f"JALIGNWD_CLKDIV{index}"), *inputs("JSLIP") * (port == "lvds_in")):
        yield from expect(f"{port}'s ALIGNWD", chip.level(wire), "0")

    upper, lower = (2, 3) if gate.column else (7, 6)
    bank = "" if name.startswith("BRG") else f"_BK{upper if gate.row == divider.row else lower}"
    mode = chip.values(chip.tiles_with(f"{name}{bank}.MODE"), f"{name}{bank}.MODE")
    yield from expect(f"{port}'s gate's MODE", mode, "ECLKSYNCB")
    yield from expect(f"{port}'s gate's STOP", chip.level(gate.beside(f"JSTOP_{name}")), "logic")
    return gate.beside(f"ECLKI_{name}")


def _source(chip: Chip, what: str, wires: Iterable[Wire], cell: str) -> tuple[Wire, str]:
    """The one output of a `cell` that drives all the wires, and its name."""
    source, *others = drivers = {chip.driver(wire) for wire in wires}
    if others or not (found := re.fullmatch(_CELL_OUTPUTS[cell], source.name)):
        names = " and ".join(sorted(wire.name for wire in drivers))
        raise _Miswired(f"{what} comes from {names}, and must come from {cell}")
    return source, found[1]


class _Pll:
    """The PLL that drives a wire."""

    def __init__(self, chip: Chip, title: str, wire: Wire) -> None:
        self.chip, self.title = chip, title
        source, self.output = _source(chip, f"the clock of {title}", [wire], "a PLL")
        self.place = source.beside("")
        near = [(source.row + y, source.column + x) for y in (0, 1) for x in (-1, 0, 1)]
        self._tiles = chip.tiles_with("CLKI_DIV", near) + chip.tiles_with("CLKOP_DIV", near)

    @property
    def reference(self) -> Wire:
        return self.place.beside("CLKI_PLL")

    def divider(self, name: str) -> int:
        return self.chip.number(self._tiles, f"{name}_DIV") + 1

    def settings(self, **needs: str) -> Iterator[str]:
        for name, value in needs.items():
            yield from expect(f"{self.title}'s {name}", self.chip.values(self._tiles, name), value)

    def inputs(self, **needs: str) -> Iterator[str]:
        for name, level in needs.items():
            found = self.chip.level(self.place.beside(f"J{name}_PLL"))
            yield from expect(f"{self.title}'s {name}", found, level)

    def runs(self, outputs: Iterable[str], *references_hz: float) -> Generator[str, None, float]:
        """It must lock to each reference, and divide for each output. Returns the VCO's ratio."""
        path = min(self.chip.values(self._tiles, "FEEDBK_PATH"))
        if not path.startswith("INT_"):
            raise _Miswired(f"{self.title}'s feedback must be internal")
        feedback = path.replace("INT_", "CLK")
        yield from self.settings(MODE="EHXPLLL", STDBY_ENABLE="DISABLED")
        for output in dict.fromkeys((feedback, *outputs)):
            letter = _OUTPUTS[output]
            needs = {f"{output}_ENABLE": "ENABLED", f"OUTDIVIDER_MUX{letter}": f"DIV{letter}"}
            yield from self.settings(**needs)
        for name in ("ICP_CURRENT", "LPF_RESISTOR"):
            if not self.chip.number(self._tiles, name):
                yield f"{self.title}'s loop filter has no {name}"
        ratio = self.divider(feedback) * self.divider("CLKFB") / self.divider("CLKI")
        for hz in references_hz:
            compared_hz = hz / self.divider("CLKI")
            yield from _within(
                f"{self.title}'s divided input", compared_hz, clocks.SLOWEST_INPUT_HZ
            )
            vco_range = clocks.SLOWEST_VCO_HZ, clocks.FASTEST_VCO_HZ
            yield from _within(f"{self.title}'s VCO", hz * ratio, *vco_range)
        return ratio


def _link_pll(pll: _Pll, sending: str, rates: clocks.Clocks, pad: Pad) -> Iterator[str]:
    ball = pad.ball
    if pll.chip.driver(pll.reference) != Wire(ball.row, ball.column, f"JPADDI{ball.letter}_PIO"):
        yield f"{pll.title}'s reference must be {pad.name}"
    ratio = yield from pll.runs((pll.output, sending), rates.clock_hz)
    for output in (pll.output, sending):
        found = ratio / pll.divider(output)
        yield from expect(
            f"{pll.title}'s {output}, over its input,", found, clocks.EDGE_CLOCKS_IN_WORD
        )
    steps = clocks.STEPS_IN_VCO_PERIOD * pll.divider(pll.output) / 2
    yield from expect(f"{pll.title}'s number of phase steps in a bit", steps, rates.steps_in_bit)
    yield from expect(f"{pll.title}'s sampling output", pll.output, _STEPPED)
    yield from pll.settings(DPHASE_SOURCE="ENABLED", PLLRST_ENA="ENABLED")
    yield from pll.inputs(RST="logic", PHASESTEP="logic")
    yield from pll.inputs(PHASESEL0="0", PHASESEL1="0", PHASEDIR="0", PHASELOADREG="0")


def _spare_pll(pll: _Pll, rates: clocks.Clocks) -> Iterator[str]:
    chip = pll.chip
    _source(chip, f"{pll.title}'s reference", [pll.reference], "the oscillator")
    # The power sequence's delays are counted at this rate.
    for setting, value in (("OSC.MODE", "OSCG"), ("OSC.DIV", str(clocks.OSCILLATOR_DIVIDER))):
        found = chip.values(chip.tiles_with(setting), setting)
        yield from expect(f"the oscillator's {setting}", found, value)
    fastest_hz = clocks.FASTEST_OSCILLATOR_HZ
    ratio = yield from pll.runs([pll.output], clocks.SLOWEST_OSCILLATOR_HZ, fastest_hz)
    yield from _within(
        "the spare pixel clock, at the oscillator's fastest,",
        fastest_hz * ratio / pll.divider(pll.output) / clocks.EDGE_CLOCKS_IN_WORD,
        clocks.LEAST_SPARE_SHARE * rates.clock_hz,
        rates.clock_hz,
    )
    yield from pll.settings(PLLRST_ENA="DISABLED")


def _within(what: str, hz: float, least: float, most: float = math.inf) -> Iterator[str]:
    if not least <= hz <= most:
        bound = f"at least {least / 1e6:.4g}" if hz < least else f"at most {most / 1e6:.4g}"
        yield f"{what} is {hz / 1e6:.4g} MHz, and must be {bound}"
