"""Headings, repeated readings, and the formats of calibration tools."""

import io
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES
from tcon_spec.programming import writes_for

GREYS = np.r_[0:256:32, 255]
LIGHT = ((GREYS / 255) ** 2.2).round(4)
COLORS = [((GREYS / 255) ** power).round(4) for power in (0.8, 1, 1.25)]
COUNT = np.arange(1, 10)


def saved(*columns, **options):
    np.savetxt(text := io.StringIO(), np.column_stack(columns), "%.10g", **options)
    return text.getvalue()


def cgats(kind, fields, *columns):
    return (
        f'{kind}\n\nDESCRIPTOR "A # and 2 words"\nDEVICE_CLASS "DISPLAY"\n'
        f"BEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\n\nNUMBER_OF_SETS {len(columns[0])}\n"
        f"BEGIN_DATA\n{saved(*columns)}END_DATA\n"
    )


def ti3(name="XYZ_Y", light=100 * LIGHT):
    grey = (GREYS / 2.55).round(4)
    red, others = np.r_[100, grey], np.r_[0, grey]  # the first patch is pure red
    fields = f"SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X {name}"
    return cgats("CTI3", fields, np.arange(10), red, others, others, red, np.r_[21, light])


@cache
def built_with(curve):
    design = design_for(PROFILES["quality-dimming"].changed(panel={"curve": curve}), (64, 16))
    return list(writes_for(design, design))


def cal(*columns):
    return cgats("CAL", "RGB_I RGB_R RGB_G RGB_B", *columns)


MID = np.array([[0, 0, 0], [0.52, 0.5, 0.47], [1, 1, 1]]).T
CAL, CUBE = cal([0, 0.5, 1], *MID), "LUT_1D_SIZE 3\n" + saved(*MID)
LUT = "# Monitor\n  max 255\n  amb\t1.0\n# DDL   LumVal\n" + saved(GREYS, LIGHT) + "# eof"
LIGHTS = {
    "savetxt": saved(GREYS, LIGHT, header="gray luminance"),
    "nits": saved(GREYS, 0.3 + 250 * LIGHT, header="gray luminance"),
    "swapped": saved(LIGHT, GREYS / 255, header="luminance gray"),
    "commas-below": saved(LIGHT, GREYS / 255, header="luminance gray", delimiter=","),
    "commas-above": saved(LIGHT, GREYS / 255, header="luminance,gray"),
    "mark-and-tab": saved(GREYS, LIGHT, header="gray\tLv", delimiter="\t", comments="#\t"),
    "two-tabs": saved(LIGHT, GREYS / 255, header="Lv\t\tgray", delimiter="\t", comments=""),
    "octave": saved(GREYS, LIGHT, header="gray luminance", comments="% "),
    "two-words": saved(GREYS, COUNT, LIGHT, header="Gray level x Luminance cd/m2", comments=""),
    "wide-gaps": saved(GREYS, COUNT, LIGHT, header="Input grey   Time taken   Mean luminance"),
    "title": saved(GREYS, LIGHT, header="Luminance measurement", comments=""),
    "versus": saved(GREYS, LIGHT, header="Luminance vs grey", comments=""),
    "astray": saved(GREYS, LIGHT, header="the gray sent and its luminance"),
    "numbered": saved(COUNT, GREYS, LIGHT, header="gray luminance"),
    "numbered-unit": saved(COUNT, GREYS, LIGHT, header="gray luminance cd/m2"),
    "unit-alone": saved(COUNT, GREYS, LIGHT, header="No gray cd/m2"),
    "astray-swapped": saved(LIGHT, GREYS, header="Measured luminance Gray"),
    "numbered-csv": saved(COUNT, GREYS, LIGHT, header="#,gray,Lv", delimiter=",", comments=""),
    "row-names": saved(COUNT, GREYS, LIGHT, header='"gray","Lv"', delimiter=",", comments=""),
    "repeats": saved(GREYS, LIGHT * 0.99, LIGHT * 1.01, header="gray run1 run2"),
    "repeats-L": saved(
        GREYS, LIGHT + 0.001, LIGHT, header="gray;L1;L2", delimiter=";", comments=""
    ),
    "repeats-bare": saved(GREYS, LIGHT * 0.99, LIGHT, LIGHT * 1.01),
    "ti3": ti3(),
    "ti3-lab": ti3("LAB_L", np.where(LIGHT > 0.008856, 116 * LIGHT ** (1 / 3) - 16, 903.3 * LIGHT)),
    "dcmtk": LUT,
    "dcmtk-12-bits": "max 4095\n" + saved(GREYS * 4095 / 255, LIGHT),
}


@pytest.mark.parametrize("form", LIGHTS)
def test_every_spelling_of_a_light_curve_gives_the_same_one(read_curve, form):
    clean = read_curve(saved(GREYS, LIGHT, delimiter=","))
    assert clean[128] == pytest.approx(0.2195)
    curve = read_curve(LIGHTS[form])
    assert "took" in read_curve.notes[-1]
    assert curve == pytest.approx(clean, abs=1e-8)
    assert built_with(curve) == built_with(clean)


def test_every_row_of_a_heading_that_r_wrote_stays_with_its_name(read_curve):
    greys = np.arange(256)
    text = saved(greys + 1, greys, greys**2, header="gray,Lv", delimiter=",", comments="")
    assert read_curve(text)[51] == pytest.approx(0.04)


def test_the_note_names_the_columns(read_curve):
    read_curve(LIGHTS["swapped"])
    assert read_curve.notes[-1].endswith(
        "took grey from column 2 (gray), luminance from column 1 (luminance)"
    )


@pytest.mark.parametrize("header", ["gray red green blue", "red green blue", ""])
def test_a_colour_curve_from_savetxt(read_curve, header):
    text = saved((GREYS / 255).round(4), *COLORS, header=header)
    assert read_curve(text, "color.curve")[128] == (588, 512, 431)


def test_a_cell_from_savetxt(read_curve):
    volts, light = [0, 1, 1.5, 2, 2.5, 3, 4, 5, 6], [0, 0, 0.02, 0.15, 0.4, 0.65, 0.9, 0.98, 1]
    curve = dict(read_curve(saved(volts, light, header="volts transmittance"), "panel.vt_curve"))
    assert [curve[at] for at in volts[1:]] == pytest.approx(light[1:])


REPEATS = "Intensity,Luminance1,Luminance2\n0,0.3,0.31\n0.2,7.0,7.2\n1,250.1,250.3\n"


@pytest.mark.parametrize(
    ("choice", "black", "grey", "white"),
    [
        ("", 0.305, 7.1, 250.2),
        ("2+3", 0.305, 7.1, 250.2),
        ("luminance2", 0.31, 7.2, 250.3),
        ("Intensity,2", 0.3, 7.0, 250.1),
    ],
)
def test_repeated_readings_are_averaged_unless_one_is_named(read_curve, choice, black, grey, white):
    assert read_curve(REPEATS, choice=choice)[51] == pytest.approx((grey - black) / (white - black))
    assert ("the mean of" in read_curve.notes[-1]) == (black == 0.305)


@pytest.mark.parametrize("text", [CAL, CUBE, 'TITLE "a"\nDOMAIN_MAX 1 1 1.0\n' + CUBE, ti3() + CAL])
def test_a_calibration_gives_the_same_table_as_its_numbers(read_curve, text):
    curve = read_curve(text, "color.curve")
    assert np.mean(curve[127:129], axis=0) == pytest.approx((530, 510, 479), abs=1)
    assert curve == read_curve(saved([0, 0.5, 1], *MID), "color.curve")


def test_a_calibration_that_lowers_white_is_not_taken_for_codes(read_curve):
    ramp = (np.arange(256) / 255).round(6)
    text = cal(ramp, 0.8 * ramp, 0.75 * ramp, 0.5 * ramp)
    assert read_curve(text, "color.curve")[255] == (816, 765, 510)
    assert read_curve(saved(ramp, 0.8 * ramp, ramp / 2, ramp / 2), "color.curve")[255][0] == 816


def test_a_measurement_through_a_calibration_is_pointed_out(read_curve):
    read_curve(ti3() + CAL)
    assert "through a calibration" in read_curve.notes[0]


@pytest.mark.parametrize(
    ("text", "key", "message"),
    [
        (saved(GREYS, LIGHT / 2, LIGHT, header="gray Lv"), "panel", "does not line up.*FILE:1,2"),
        (saved(GREYS, *COLORS, header="the grey and blue green red"), "color", "does not line up"),
        (saved(GREYS, LIGHT, LIGHT**2, header="gray Lv1 Lv2"), "panel", r"2 \(Lv1\), 3 \(Lv2\)"),
        ("grey,nits\n0,0,3\n128,50,5\n255,200,1", "panel", "decimal commas"),
        (saved(COUNT, GREYS, header="No gray"), "panel", "has no luminance"),
        (CAL, "panel", "give it as color.curve"),
        (CUBE, "panel", "give it as color.curve"),
        (ti3(), "color", "give it as panel.curve"),
        (ti3().replace("DISPLAY", "OUTPUT"), "panel", "measures no display"),
        (CAL[:-10], "color", "cut short"),
        (CAL.replace("SETS 3", "SETS 4"), "color", "NUMBER_OF_SETS is 4"),
        (CAL.replace("0.52", "52"), "color", "row 12: 52 is outside 0 to 1"),
        (CUBE.replace("1D", "3D"), "color", "3D table"),
        (CUBE[:-6], "color", "LUT_1D_SIZE is 3, but it has 2"),
        ("DOMAIN_MAX 4 4 4\n" + CUBE, "color", "export it for 0 to 1"),
        (LUT.replace("amb", "lum"), "panel", "densities"),
        (LUT.replace("max 255", "max 1023"), "panel", "greys run from"),
    ],
    ids=lambda value: value[:12],
)
def test_an_ambiguous_or_wrong_file_is_refused_with_the_cure(read_curve, text, key, message):
    with pytest.raises(InputError, match=f"curve.csv: .*{message}"):
        read_curve(text, f"{key}.curve")


@settings(max_examples=200)
@given(st.sampled_from([CAL, CUBE, REPEATS, ti3() + CAL, *LIGHTS.values()]), st.data())
def test_any_damage_gives_a_curve_or_a_refusal(read_curve, damaged, text, data):
    key = "color.curve" if text in (CAL, CUBE) else "panel.curve"
    with suppress(InputError):
        assert len(read_curve(data.draw(damaged(text)), key)) == 256


def test_a_run_names_the_columns_and_plots_each_curve(tcon, tmp_path):
    (tmp_path / "light.txt").write_text(LIGHTS["savetxt"])
    (tmp_path / "cell.txt").write_text("1 0\n3 40\n6 100")
    (tmp_path / "my.cal").write_text(CAL)
    curves = ("panel.curve=light.txt", "panel.vt_curve=cell.txt", "color.curve=my.cal")
    ran = tcon("model", "pattern:ramp", "--size=8x4", *(f"--set={curve}" for curve in curves))
    assert "note: light.txt: took grey from column 1 (gray), luminance from column 2" in ran.err
    page = (tmp_path / "build/model/report.html").read_text()
    for legend in ("% at grey 128", "from 1 V to 6 V", "red: 532 at grey 128"):
        assert legend in page
    # Grey 128 of 255 between 54 and 540, and 0.2195 of the way from 210 up to 12.
    assert "L298.0 166.5L" in page
