import numpy as np
import pytest

from models.pattern import pattern
from models.pipeline import Pipeline, run
from tb.expected import worked_examples as examples
from tb.pictures import flat, noise
from tb.sequences.random_settings import random_algorithms
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

SIZE = 16, 8
GAMMA = {"policy": "threshold", "compensation": "gamma", "step_frames": 1}
DUTY = examples.DUTY_OF_KNEE


def design_of(profile="full", **sections):
    return design_for(PROFILES[profile].changed(**sections), SIZE)


def changed(design, **sections):
    return design_for(design.settings.changed(**sections))


def started(design):
    pipeline = Pipeline(design)
    pipeline.idle()
    return pipeline


def step(pipeline, grey, **ending):
    output = pipeline.show(flat(SIZE, grey))
    pipeline.end_frame(**ending)
    return output


@pytest.mark.parametrize(
    ("bus", "buffered", "duties"),
    [
        ("spi", False, [255, 56, 128, 179]),
        ("i2c", False, [255, 255, 56, 128]),
        ("spi", True, [56, 128, 179, 253]),
        ("i2c", True, [56, 128, 179, 253]),
    ],
)
def test_a_decision_acts_lag_frames_later(bus, buffered, duties):
    slow = design_of(backlight=GAMMA | {"floor": 26})
    roomy = {"timing": design_of(gamma={"i2c_khz": 100}).settings.video.timing}
    design = slow if bus == "i2c" else changed(slow, gamma={"bus": "spi"}, video=roomy)
    design = changed(design, frame_buffer={"enabled": buffered})
    assert design.gamma_is_slow == (bus == "i2c")
    outputs = list(run(design, [flat(SIZE, grey) for grey in (128, 186, 217, 254)]))
    assert [output.duty for output in outputs] == duties
    assert [output.pixels[0, 0, 0] for output in outputs] == [128, 186, 217, 254]
    worked = 179 if buffered else 255
    assert outputs[duties.index(worked)].references == examples.REFERENCES[worked]


def test_no_frames_give_no_output():
    assert list(run(design_of(frame_buffer={"enabled": True}), [])) == []


def test_a_commit_decides_on_the_frame_that_it_ends():
    pipeline = Pipeline(design_of("data-dimming"))
    first = step(pipeline, 64, commit=changed(pipeline.design, backlight={"floor": 99}))
    assert (first.duty, step(pipeline, 64).duty) == (255, 99)


@pytest.mark.parametrize("fault", ["short", "long", "missing", "extra", "lock"])
def test_a_broken_frame_gives_no_decision(fault):
    pipeline = Pipeline(design_of("data-dimming"))
    step(pipeline, 186)
    lines = list(flat(SIZE, 64))
    lines[3:4] = {
        "short": [lines[3][:5]],
        "long": [np.tile(lines[3], (2, 1))],
        "missing": [],
        "extra": [lines[3]] * 2,
        "lock": [lines[3]],
    }[fault]
    pixels = pipeline.show(lines).pixels
    pipeline.end_frame(broken=fault == "lock")
    assert pixels.shape == (7 if fault == "missing" else 8, 16, 3)
    assert pixels[3, 5:].any() == (fault != "short")
    assert step(pipeline, 64).duty == DUTY[186]


def test_the_buffer_shows_nothing_at_first_and_repeats_after_a_broken_frame():
    pipeline = started(design_of(backlight={"policy": "off"}, frame_buffer={"enabled": True}))
    outputs = [step(pipeline, grey, broken=grey == 20) for grey in (10, 20, 30, 40)]
    assert outputs[0].pixels is None
    assert [(o.number, o.pixels[0, 0, 0]) for o in outputs[1:]] == [(0, 10), (1, 10), (2, 30)]


def test_a_failed_gamma_write_keeps_duty_and_references_together():
    pipeline = started(design_of(backlight=GAMMA, oled={"max_shift": 15}))
    outputs = [step(pipeline, 217, gamma_fails=frame == 1) for frame in range(4)]
    assert [output.duty for output in outputs] == [255, 255, 255, 179]
    assert all(output.references == examples.REFERENCES[output.duty] for output in outputs)
    assert outputs[2].low > 0


@pytest.mark.parametrize(("compensation", "duty"), [("channel", 179), ("gamma", 255)])
def test_a_dead_gamma_buffer_stops_only_the_dimming_that_needs_it(compensation, duty):
    pipeline = Pipeline(design_of(backlight=GAMMA | {"compensation": compensation}))
    *_, output = (step(pipeline, 217, gamma_fails=True) for _ in range(4))
    assert (output.duty, output.references) == (duty, None)


@pytest.mark.parametrize(("profile", "pictures"), [("oled-care", 0), ("bypass", 1)])
def test_a_lone_line_stays_in_the_line_buffer(profile, pictures):
    pipeline = Pipeline(design_of(profile))
    pipeline.show(flat(SIZE, 9)[:1])
    assert pipeline.frames_out == pictures


def test_a_new_common_voltage_is_written_while_stopped():
    pipeline = started(design_of())
    pipeline.idle(changed(pipeline.design, gamma={"common": 7.0}))
    assert pipeline.gamma.codes[0] == round(1024 * 13.5 / 15)


def test_a_policy_remembers_nothing_of_frames_that_another_decided():
    regions = design_of(backlight={"policy": "regions", "step_frames": 1, "dwell_frames": 0})
    pipeline = started(regions)
    step(pipeline, 30)
    step(pipeline, 220, commit=changed(regions, backlight={"policy": "off"}))
    assert step(pipeline, 80, commit=regions).duty == 255
    assert step(pipeline, 80).duty == 128


@pytest.mark.parametrize("seed", range(5))
def test_bypass_is_exact_whatever_else_is_set(seed):
    rng = np.random.default_rng(seed)
    settings = PROFILES["full"].changed(video={"bypass": True}, **random_algorithms(rng))
    frames = [noise(SIZE, rng, 0, 120) for _ in range(3)]
    for frame, output in zip(frames, run(design_for(settings, SIZE), frames), strict=True):
        assert np.array_equal(output.pixels, frame) and output.duty == 255


def test_eighteen_bit_links_keep_white_white():
    pipeline = Pipeline(design_of("bypass", video={"mapping": "jeida-18"}))
    assert step(pipeline, (0xFC, 0x83, 0x03)).pixels[0, 0].tolist() == [0xFF, 0x82, 0x00]


def test_the_patterns_are_as_drawn():
    bars = [
        "".join("RGB"[c] for c in range(3) if bar[c]) for bar in pattern("bars", 288, 1)[0, ::32]
    ]
    assert bars == ["RGB", "RG", "GB", "G", "RB", "R", "B", "", "RGB"]
    assert pattern("ramp", 300, 2)[1, 254:258, 1].tolist() == [254, 255, 0, 1]
    assert pattern("checker", 16, 16)[7:9, 7:9, 0].tolist() == [[0, 255], [255, 0]]
    pipeline = Pipeline(design_of("bypass", video={"test_pattern": "white"}))
    assert (step(pipeline, 0).pixels == 255).all()
