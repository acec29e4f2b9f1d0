"""A second opinion: sigrok decodes the simulator's own waves, and agrees with our monitors."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from tb.catalog import small
from tb.pictures import flat
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

SIZE = (32, 4)
PINS = {
    "i2c": {"scl": "gamma_scl_in", "sda": "gamma_sda_in", "pwm": "pwm"},
    "spi": {"sclk": "spi_sclk", "mosi": "spi_mosi", "cs0": "spi_cs_n[0]", "cs1": "spi_cs_n[1]"},
}


def simulate(bus, folder):
    """Run the design on Icarus, which writes the pins to pins.vcd."""
    design = small("gamma-dimming", SIZE, gamma={"bus": bus}, backlight={"step_frames": 1})
    top = shutil.copytree(verilog_for(design), folder / "rtl") / "tcon_top.v"
    # sigrok reads only single bits, so each gets a wire.
    wires = "".join(f"wire dumped_{name} = {pin};\n" for name, pin in PINS[bus].items())
    names = ", ".join(f"dumped_{name}" for name in PINS[bus])
    dump = f'initial begin #1 $dumpfile("pins.vcd"); wait (rst_n) $dumpvars(0, {names}); end\n'
    top.write_text(top.read_text().replace("endmodule", f"{wires}{dump}endmodule"))

    async def scenario(bench):
        if bus == "i2c":  # on SPI, the write after reset is enough
            bench.gamma.stretch(30, byte=3)
            await bench.send(flat(SIZE, 128))
            bench.gamma.nack(byte=4 + 7)
            await bench.send(flat(SIZE, 200), flat(SIZE, 200))

    return run_scenario(Simulation("icarus", top.parent, folder), design, scenario, entry="words")


def decode(folder, decoder, annotations):
    """Each annotation's first sample, last sample and text. A sample is a nanosecond."""
    command = ["sigrok-cli", "-i", "pins.vcd", "-I", "vcd:downsample=1000", "-P", decoder]
    command += ["-A", f"{decoder[:3]}={annotations}", "--protocol-decoder-samplenum"]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return [(int(a), int(b), text) for a, b, text in re.findall(r"(\d+)-(\d+) \S+: (.*)", printed)]


@pytest.fixture(scope="module")
def i2c_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("i2c")
    return folder, simulate("i2c", folder)


@pytest.mark.slow
def test_i2c_bytes_acknowledges_and_times_agree(i2c_run):
    folder, bench = i2c_run
    decoder = "i2c:scl=dumped_scl:sda=dumped_sda:address_format=unshifted"
    theirs = decode(folder, decoder, "start:repeat-start:stop:ack:nack:address-write:data-write")
    ours = []
    for transfer in bench.transfers:
        ours.append("Start")
        for place, byte in enumerate(transfer.data):
            refused = transfer.refused and place == len(transfer.data) - 1
            kind = "Data" if place else "Address"
            ours += [f"{kind} write: {byte:02X}", "NACK" if refused else "ACK"]
        ours.append("Stop")
    assert [text for _, _, text in theirs if text != "Write"] == ours
    assert ours.count("NACK") == 1 and ours.count("ACK") > 2 * (34 + 4)

    conditions = np.array([at for at, _, text in theirs if text in ("Start", "Stop")])
    clocks = np.array([(transfer.start, transfer.end) for transfer in bench.transfers]).ravel()
    seconds = np.diff(clocks) / bench.build.raster.clock_hz
    assert np.diff(conditions) * 1e-9 == pytest.approx(seconds, rel=1e-3)


def test_pwm_periods_and_duties_agree(i2c_run):
    folder, bench = i2c_run
    # The pin is high from reset, which sigrok takes for the start of a period.
    theirs = decode(folder, "pwm:data=dumped_pwm", "duty-cycle")[1:]
    pin = bench.wave("pwm")
    rises = pin.rises[pin.rises > pin.falls[pin.falls > bench.transfers[0].start][0]]
    highs = pin.falls[np.searchsorted(pin.falls, rises[:-1])] - rises[:-1]
    periods = np.diff(rises)
    assert len(theirs) == len(periods) >= 3
    shares = [float(text.rstrip("%")) / 100 for _, _, text in theirs]
    assert shares == pytest.approx(highs / periods, abs=1e-4)
    lengths = [(end - start) * 1e-9 for start, end, _ in theirs]
    assert lengths == pytest.approx(periods / bench.build.raster.clock_hz, rel=1e-3)
    assert bench.frames[-1].duty == 56 and 56 in {int(255 * share) for share in shares}


@pytest.mark.slow
def test_spi_words_agree(tmp_path):
    bench = simulate("spi", tmp_path)
    theirs = []
    for chip in (0, 1):
        decoder = f"spi:clk=dumped_sclk:mosi=dumped_mosi:cs=dumped_cs{chip}:cpha=1:wordsize=32"
        theirs += [
            (at, chip, int(text, 16)) for at, _, text in decode(tmp_path, decoder, "mosi-data")
        ]
    ours = [(transfer.chip, int.from_bytes(transfer.data)) for transfer in bench.transfers]
    assert [word[1:] for word in sorted(theirs)] == ours
    assert len(ours) == 2 + 16 + 2  # the internal references, the stores and the updates
