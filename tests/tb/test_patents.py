"""Each patent's cocotb test, from its plain Makefile, on Verilog that is late or faulty.

The regression runs the same tests on the Verilog as it is generated.
"""

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cocotbext.tcon import Frame
from scoreboards.base import CheckFailed
from tb.patents.board import design_beside
from tb.verilog_reader.module import read_verilog
from tcon_flow.generate import generate

HERE = Path(__file__).parent
PATENTS = HERE.parents[1] / "tb/patents"
DELAY_CLOCKS = 3


def verilog(patent, folder):
    generate(design_beside(str(PATENTS / f"test_{patent}.py")), folder / "rtl")
    return folder / "rtl"


def delay_every_output(top):
    ports = {"input": {}, "output": {}}
    for port in read_verilog(top).ports:
        ports[port.direction][port.name] = port.width
    declared = [
        f"{way} wire [{bits - 1}:0] {name}" for way in ports for name, bits in ports[way].items()
    ]
    lines = [f"module tcon_top ({', '.join(declared).replace('[0:0] ', '')});"]
    for name, bits in ports["output"].items():
        lines += [
            f"wire [{bits - 1}:0] early_{name}; reg [{DELAY_CLOCKS * bits - 1}:0] late_{name};",
            f"always @(posedge clk) late_{name} <= {{late_{name}, early_{name}}};",
            f"assign {name} = late_{name} >> {(DELAY_CLOCKS - 1) * bits};",
        ]
    wired = [f".{name}({name})" for name in ports["input"]]
    wired += [f".{name}(early_{name})" for name in ports["output"]]
    lines.append(f"tcon_early u_early ({', '.join(wired)});\nendmodule\n")
    top.write_text(
        top.read_text().replace("module tcon_top", "module tcon_early") + "\n".join(lines)
    )


def in_frames(change, which=slice(2, 3)):
    def plant(board):
        board.frames[which] = [
            Frame(change(np.array(frame)), frame.start_ns, frame.end_ns)
            for frame in board.frames[which]
        ]

    return plant


def one_bit(pixels):
    pixels[-1, -1, 2] ^= 1
    return pixels


def passed_through(board):
    board.frames[:] = [
        Frame(picture, frame.start_ns, frame.end_ns)
        for picture, frame in zip(board.pictures, board.frames, strict=True)
    ]


def in_duties(change, first=0, end=None):
    """In the periods of these frames, which start a little before their pictures."""

    def plant(board):
        starts = [frame.start_ns - board.periods[0].period_ns / 2 for frame in board.frames]
        since, until = starts[first], np.inf if end is None else starts[end]
        board.periods[:] = [
            replace(each, high_ns=change(each.high_ns / each.period_ns) * each.period_ns)
            if since <= each.start_ns < until
            else each
            for each in board.periods
        ]

    return plant


def one_period(board):
    board.periods[-3] = replace(board.periods[-3], high_ns=board.periods[-3].high_ns * 0.9)


def in_last_references(change):
    def plant(board):
        board.latches[1:] = [replace(each, codes=change(each.codes)) for each in board.latches[1:]]

    return plant


def moved_into_the_picture(board):
    start = next(
        frame.start_ns for frame in board.frames if frame.start_ns > board.latches[1].time_ns
    )
    board.latches[1] = replace(board.latches[1], time_ns=start + 100)


# For each check, the faults in the transactions that it must catch.
EVERY_PATENT = [
    ("pixels", in_frames(one_bit)),
    ("size of the frame", in_frames(lambda pixels: pixels[1:])),
    ("frames that came out", lambda board: board.frames.pop()),
    ("frames that came out", lambda board: board.frames.append(board.frames[-1])),
    ("duty of a PWM period", one_period),
    ("duty of the frame", in_duties(lambda duty: duty - 1 / 255)),
]
DIMMING = [*EVERY_PATENT, ("duty of the frame", lambda board: board.periods.clear())]
BY_THRESHOLD = [
    *DIMMING,
    ("well-filled greys shown", in_duties(lambda duty: duty - 2 / 255)),
    ("backlight saved", in_duties(lambda duty: 1)),
]
FAULTS = {
    "gamma_dimming": [
        *BY_THRESHOLD,
        ("step of the duty", in_duties(lambda duty: 0.11, first=3)),
        ("gamma references", in_last_references(lambda codes: (*codes[:15], codes[15] + 1))),
        ("gamma references", lambda board: board.latches.clear()),
        ("references during the picture", moved_into_the_picture),
        ("light kept", lambda board: board.latches.pop(1)),
        ("polarities mirrored", in_last_references(lambda codes: (*codes[:15], codes[15] + 3))),
    ],
    "data_dimming": [*BY_THRESHOLD, ("light kept", passed_through)],
    "region_dimming": [
        *DIMMING,
        ("level of the region", in_duties(lambda duty: 0.5, first=3, end=4)),
        ("level held between regions", in_duties(lambda duty: 0.75, first=2, end=3)),
        ("colour kept", in_frames(one_bit)),
        ("order of greys", in_frames(lambda pixels: 255 - pixels)),
    ],
    "color_correction": [
        *EVERY_PATENT,
        ("formula", passed_through),
        ("mean of a flat 2x2 block", in_frames(one_bit)),
        ("mean of four frames", in_frames(one_bit)),
    ],
    "oled_care": [
        *EVERY_PATENT,
        ("range of the output", passed_through),
        ("direction of sharpening", in_frames(lambda pixels: pixels // 2 + 60)),
    ],
}


def failed_checks(recorded, plant):
    """Replay the transactions into a new scoreboard, as the components would."""
    tampered = pickle.loads(recorded)
    plant(tampered)
    board = type(tampered)(tampered.settings, lag=tampered.lag, keep_going=True)
    for callback, transactions in (
        (board.picture, tampered.pictures),
        (board.frame, tampered.frames),
        (board.period, tampered.periods),
        (board.latch, tampered.latches),
    ):
        for transaction in transactions:
            callback(transaction)
    try:
        board.finish()
    except CheckFailed:
        return set(board.failures), board
    return set(), board


@pytest.mark.parametrize(
    "patent",
    [pytest.param(name, marks=[pytest.mark.slow] * (name == "gamma_dimming")) for name in FAULTS],
)
def test_late_outputs_pass_and_each_check_catches_a_fault_in_them(patent, tmp_path, cocotb_make):
    rtl = verilog(patent, tmp_path)
    delay_every_output(rtl / "tcon_top.v")
    shutil.copy(HERE / "patent_recorder.py", tmp_path)
    modules = f"COCOTB_TEST_MODULES=tb.patents.test_{patent},patent_recorder"
    ran = cocotb_make(
        tmp_path, "-f", PATENTS / "Makefile", f"PATENT={patent}", f"RTL={rtl}", modules
    )
    assert "TESTS=1 PASS=1" in ran.out and not ran.status, ran.out

    recorded = (tmp_path / "recorded.pickle").read_bytes()
    failed, board = failed_checks(recorded, lambda board: None)
    assert not failed and set(+board.counts) == {check for check, _ in FAULTS[patent]}
    missed = [
        (number, check)
        for number, (check, plant) in enumerate(FAULTS[patent])
        if check not in failed_checks(recorded, plant)[0]
    ]
    assert not missed


@pytest.mark.parametrize(
    ("patent", "file", "sound", "faulty", "words"),
    [
        (
            "gamma_dimming",
            "gamma_sender",
            "code <= table_data",
            "code <= ~table_data",
            "references",
        ),
        ("data_dimming", "gain_channel", "product + 26'd512", "product", "pixels at frame"),
        ("region_dimming", "regions", "<= regs_regions_low", "<= 100", "level of the region"),
        ("color_correction", "frc_phase*", "<= frame + 4'd1", "<= frame", "pixels at frame"),
        ("oled_care", "sharpen_channel", "try0[8:1] <= limits_high", "1", "pixels at frame"),
    ],
)
@pytest.mark.slow
def test_a_fault_in_the_verilog_fails(patent, file, sound, faulty, words, tmp_path, cocotb_make):
    (source,) = verilog(patent, tmp_path).glob(f"tcon_{file}.v")
    assert sound in source.read_text()
    source.write_text(source.read_text().replace(sound, faulty))
    ran = cocotb_make(tmp_path, "-f", PATENTS / "Makefile", f"PATENT={patent}", "RTL=rtl")
    assert ran.status and "CheckFailed" in ran.out and words in ran.out, ran.out
