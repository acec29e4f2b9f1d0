"""Mutation testing of the compliance suite, on the example designs.

A plain Verilog testbench replays the suite's pictures and logs the pins, which is several times
quicker than cocotb. The suite's own framer, SPI decoder and judge then read the log.
"""

import random
import re
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pytest

from cocotbext.tcon import Frame, GammaLatch, Timing
from cocotbext.tcon.framing import Framer
from cocotbext.tcon.timing import Raster
from cocotbext.tcon.wire.gamma_parts import SpiGammaDacs
from cocotbext.tcon.wire.spi import SpiDecoder
from scoreboards.compliance import Recording, judge, sequences_for
from scoreboards.compliance.recording import UNKNOWN, Sent
from scoreboards.compliance.suite import BOOT_CLOCKS, RESET_CLOCKS, between_resets
from tcon_flow.check.design_file import read_design_file
from tcon_flow.files.cache import digest
from tcon_flow.mutate.comparison_edits import dropped_bits
from tcon_flow.mutate.expression_edits import logic_edits, wrong_signals
from tcon_flow.mutate.register_edits import dropped_statements, narrow_registers
from tcon_flow.mutate.syntax import Source

EXAMPLES = Path(__file__).parents[3] / "examples/compliance"
WAIVERS = Path(__file__).with_name("promises_kept.toml")
SAMPLE, SEED = 40, 1

BENCH = """module bench;
reg clk = 0;
reg [27:0] words [0:{last}];
reg rst_n, in_de, in_hs, in_vs;
reg [23:0] in_pixels;
wire rst = !rst_n;
wire out_de, out_hs, out_vs, pwm, spi_sclk, spi_mosi;
wire [23:0] out_pixels;
wire [7:0] backlight_code;
wire [1:0] spi_cs_n;
wire [39:0] pins = {{out_de, out_hs, out_vs, pwm, spi_sclk, spi_mosi, spi_cs_n, backlight_code,
                    out_de ? out_pixels : 24'd0}};
reg [39:0] logged = 0;
{top} dut ({ports});
integer n;
initial begin
    $readmemh("words.hex", words);
    for (n = 0; n <= {last}; n = n + 1) begin
        {{rst_n, in_de, in_hs, in_vs, in_pixels}} = words[n];
        #1 if (pins !== logged) $display("%0d %b", n, pins);
        logged = pins;
        clk = 1;
        #1 clk = 0;
    end
end
endmodule
"""
ROLES = "clk rst_n rst in_de in_hs in_vs in_pixels out_de out_hs out_vs out_pixels pwm"
ROLES += " backlight_code spi_sclk spi_mosi spi_cs_n"


class Replay:
    """One example with the suite's stimulus. A clock is a nanosecond."""

    def __init__(self, name, folder):
        self.design = design = read_design_file(EXAMPLES / f"{name}.toml")
        self.folder, self.timing = folder, Timing.of(design.settings.video.timing)
        # The mutation operators skip declarations, so their logic moves to assignments.
        declaration = r"wire( signed)?( \[\S+\])? (\w+) ="
        self.texts = {
            path.name: re.sub(declaration, r"wire\1\2 \3; assign \3 =", path.read_text())
            for path in design.sources
        }
        words, self.parts = [], []
        for part in between_resets(sequences_for(design.settings, design.lag)):
            words += [0] * RESET_CLOCKS
            start, sent = len(words), []
            words += [1 << 27] * BOOT_CLOCKS + self._words(None)
            for sequence, picture in part:
                sent.append(Sent(sequence, picture, len(words)))
                words += self._words(picture)
            self.parts.append((start, len(words), sent))
        (folder / "words.hex").write_text("\n".join(f"{word:x}" for word in words))
        bench = BENCH.format(last=len(words) - 1, top=design.top, ports=", ".join(self._ports()))
        (folder / "bench.v").write_text(bench)

    def _words(self, picture):
        timing, raster, words = self.timing, Raster(self.timing, 1), []
        for line in range(timing.height * (picture is None), timing.v_total):
            hs, vs = raster.sync_levels(line)
            row = 1 << 27 | hs.astype(int) << 25 | vs.astype(int) << 24
            if line < timing.height:
                row[: timing.width] |= 1 << 26 | picture[line] @ np.array([1 << 16, 1 << 8, 1])
            words += row.tolist()
        return words

    def _ports(self):
        header = self.texts[f"{self.design.top}.v"].partition("\n);")[0].partition("input")[2]
        for role in ROLES.split():
            name = self.design.pins.get(role, role)
            if not isinstance(name, str):
                yield from (f".{each}({role}[{16 - 8 * n} +: 8])" for n, each in enumerate(name))
            elif re.search(rf"\b{name}\b", header):
                yield f".{name}({role})"

    def mutants(self):
        """{name: (file, its mutated text, the mutated line)}"""
        found = {}
        for file, text in self.texts.items():
            source = Source(self.folder / file)
            for kind in (
                logic_edits,
                wrong_signals,
                dropped_statements,
                narrow_registers,
                dropped_bits,
            ):
                for edit in kind(source):
                    start, end = edit.span
                    changed = text[:start] + edit.new + text[end:]
                    number = text.count("\n", 0, start)
                    was, line = (each.split("\n")[number].strip() for each in (text, changed))
                    name = f"{Path(file).stem}-{digest([changed])[:6]}"
                    found[name] = file, changed, f"{was}  ->  {line}"
        return found

    def log(self, **changed):
        for file, text in (self.texts | changed).items():
            (self.folder / file).write_text(text)
        options = {"cwd": self.folder, "text": True, "stderr": subprocess.STDOUT, "timeout": 60}
        subprocess.check_output(["iverilog", "-g2012", "bench.v", *self.texts], **options)
        return subprocess.check_output(["vvp", "-n", "a.out"], **options)

    def verdict(self, log):
        changes = [(int(n), bits) for n, bits in map(str.split, log.splitlines())]
        parts = (self._recording(changes, *part) for part in self.parts)
        return judge(self.design.settings, *parts, lag=self.design.lag)

    def _recording(self, changes, start, end, sent):
        recording, timing = Recording(1, sent=sent), self.timing
        levels = {"pwm": slice(3, 4), "backlight_code": slice(8, 16)}
        first = [(start, bits) for n, bits in changes if n <= start][-1:]
        changes = first + [(n, bits) for n, bits in changes if start < n < end]

        def number(bits, unknown=None):
            return unknown if bits.strip("01") else int(bits, 2)

        for role, place in levels.items():
            if "z" not in first[0][1][place]:
                recording.levels[role] = [(n, number(bits[place], UNKNOWN)) for n, bits in changes]

        def on_frame(found):
            pixels = np.array(found.values)[:, None] >> np.array([16, 8, 0]) & 255
            shape = timing.height, timing.width, 3
            recording.frames.append(Frame(pixels.reshape(shape), found.start_ns, found.end_ns))

        clock = start
        framer = Framer(
            timing,
            1,
            "de hs vs",
            False,
            on_frame,
            lambda text: recording.errors.append((clock, text)),
        )
        framer._now = lambda: clock
        for (begin, bits), (until, _) in zip(changes, [*changes[1:], (end, "")], strict=True):
            sample = number(bits[0]), number(bits[16:]), number(bits[1]), number(bits[2])
            for clock in range(begin, until):  # noqa: B007
                framer.sample(*sample)
        # An X or a bad word is only dropped here, where the real monitor also reports it.
        spi = [(n, *map(number, (bits[4], bits[5], bits[6:8]))) for n, bits in changes]
        dacs = SpiGammaDacs(external_reference=True)
        for transfer in SpiDecoder().decode(each for each in spi if None not in each):
            if transfer.whole and transfer.chip >= 0 and (latch := dacs.take(transfer)):
                recording.latches.append(GammaLatch(latch.time, latch.codes))
        return recording

    def outcomes(self, count, seed):
        """For a random sample: the name, the edit, and what became of it."""
        original, mutants = self.log(), self.mutants()
        assert self.verdict(original).passed
        for name in random.Random(seed).sample(sorted(mutants), count):
            file, text, edit = mutants[name]
            try:
                log = self.log(**{file: text})
            except subprocess.CalledProcessError:
                yield name, edit, "does not compile"
            except subprocess.TimeoutExpired:
                yield name, edit, "hangs"
            else:
                same = "same pins" if log == original else None
                yield name, edit, same or ("passes" if self.verdict(log).passed else "caught")


@pytest.mark.slow
def test_the_suite_catches_the_mutants_that_break_a_promise(tmp_path):
    waivers, caught, missed = tomllib.loads(WAIVERS.read_text()), 0, []
    for example in sorted(EXAMPLES.glob("*.toml")):
        for name, edit, outcome in Replay(example.stem, tmp_path).outcomes(SAMPLE, SEED):
            caught += outcome == "caught"
            if outcome in ("same pins", "passes") and name not in waivers[example.stem]:
                missed.append(f"{example.stem} {name}: {edit}")
    print(f"{caught} caught, {len(missed)} missed", *missed, sep="\n")
    assert caught >= 0.95 * (caught + len(missed)), missed
