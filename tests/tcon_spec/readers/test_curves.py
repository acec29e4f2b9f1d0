import io
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_spec.errors import InputError

GREYS = np.arange(256)
SPARSE = np.r_[0:256:32, 255]


def table(*columns):
    return "\n".join(
        ",".join(f"{value:.10g}" for value in row) for row in zip(*columns, strict=True)
    )


def cell(volts):
    return np.sin(np.pi / 2 * np.clip((volts - 1) / 5, 0, 1)) ** 2


@given(st.floats(1.6, 2.8), st.floats(0.01, 5000), st.floats(0, 0.01))
def test_nine_points_in_any_unit_give_a_power_law_back(read_curve, gamma, white, black):
    curve = read_curve(table(SPARSE, white * (black + (SPARSE / 255) ** gamma)))
    assert curve == pytest.approx((GREYS / 255) ** gamma, abs=1e-6)


@given(st.lists(st.floats(0, 100), min_size=8, max_size=8).filter(lambda steps: sum(steps) > 1))
def test_a_curve_passes_through_its_points_and_never_falls(read_curve, steps):
    light = np.cumsum([0, *steps])
    curve = np.array(read_curve("grey,luminance\n" + table(SPARSE, light)))
    assert np.diff(curve).min() >= 0
    assert curve[SPARSE] == pytest.approx(light / light[-1], abs=1e-6)


@pytest.mark.parametrize("white", [1, 63, 100, 1023, 4095, 65535])
def test_greys_may_be_on_another_scale_with_a_note(read_curve, white):
    shares = np.linspace(0, 1, 11)
    curve = read_curve(table(shares * white, 310 * shares**2.2))
    assert curve == pytest.approx((GREYS / 255) ** 2.2, abs=1e-6)
    assert f"end at {white}" in read_curve.notes[0]


def test_noise_is_smoothed_with_a_note(read_curve):
    true = (GREYS / 255) ** 2.2
    noise = np.random.default_rng(3).normal(0, 1, 256) * (0.02 + 1.5 * true)
    curve = np.array(read_curve(table(GREYS, 0.3 + 400 * true + noise)))
    assert np.diff(curve).min() >= 0
    assert curve == pytest.approx(true, abs=0.015)
    assert "noise" in read_curve.notes[0]


def test_the_manuals_example_reads(read_curve):
    manual = (Path(__file__).parents[3] / "docs/inputs.md").read_text()
    curve = read_curve(manual.split("```text")[1].split("```")[0])
    assert curve[128] == pytest.approx((68.1 - 0.31) / (312.4 - 0.31))


def test_repeated_rows_are_averaged_and_a_footer_is_noted(read_curve):
    curve = read_curve("0,0\n128,49.5\n128,50.5\n255,200\nMean,75")
    assert curve[128] == pytest.approx(0.25)
    assert "left out rows that lack a number: 5" in read_curve.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\ngrey,nits\n0,0\n64,30\n128,12\n255,200", "row 5: the curve turns back.*row 4"),
        ("255,200\n128,12\n64,30\n0,0", "row 2: the curve turns back"),
        ("grey,nits\n0,200\n128,50\n255,0", "must rise"),
        ("grey,nits\n0,0\n255,200", "at least 3"),
        ("grey,nits\n0,0\n100,30\n200,200", "greys run from 0 to 200"),
        ("grey,nits\n0,0\n64,n/a\n128,50\n255,200", "row 3: 'n/a' is not a number"),
        ("grey,nits\nNaN,0\n64,9\n128,50\n255,200", "row 2: 'NaN' is not a number"),
        ("grey,nits\n0,0\n64,9\n128,50,5\n192,99\n255,200", "row 4 .* decimal commas"),
        ('grey,nits\n0,0\n128,250\n255,"1,020"', "row 4: the comma in 1,020.*1020 or 1.02"),
        ("0;0.5\n64;7,5\n128;250\n255;1,020", "row 4: the comma in 1,020"),
        ("max 255\n0 0\n128 250\n255 1,020\n", "row 4: the comma in 1,020"),
        ("grey,Lv,x\n0,#N/A,1\n128,#N/A,2\n255,#N/A,3", "row 2: '#N/A'"),
        ("grey,Lv,x\n0,1,1\n9,#N/A,1\n64,#N/A,2\n128,#N/A,2\n255,9,3", "row 3: '#N/A'"),
        ("a,b,c\n0,0,0\n128,50,3\n255,200,9", "cannot tell which"),
        ("", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04 and no more", "cannot read the workbook"),
        pytest.param(f"0,0\n9,{'9' * 99_999}x\n255,1", "'9{40}' is not a number", id="digits"),
        pytest.param("1,1\n" * 70_001, "up to 70000 rows", id="long"),
        pytest.param(b" " * (17 << 20), "up to 16 MiB", id="large"),
    ],
)
def test_a_bad_curve_is_refused_by_file_and_cause(read_curve, content, message):
    with pytest.raises(InputError, match=f"curve.csv: .*{message}"):
        read_curve(content)


@pytest.mark.parametrize("normally_white", [False, True])
@pytest.mark.parametrize("per_volt", [1, 1000, -1])
def test_a_cell_is_kept_between_black_and_white(read_curve, normally_white, per_volt):
    swept = np.arange(0, 8.1, 0.25)
    measured = 0.01 + 5 * abs(normally_white - cell(swept))
    volts, light = np.array(read_curve(table(swept * per_volt, measured), "panel.vt_curve")).T
    assert (volts[0], volts[-1]) == (1, 6)
    assert light == pytest.approx(abs(normally_white - cell(volts)), abs=0.002)


@pytest.mark.parametrize("seed", range(5))
def test_noise_beyond_saturation_does_not_widen_the_cell(read_curve, seed):
    swept = np.arange(0, 12, 0.1)
    measured = cell(swept) + np.random.default_rng(seed).normal(0, 0.0001 + 0.002 * cell(swept))
    volts = np.array(read_curve(table(swept, measured), "panel.vt_curve"))[:, 0]
    assert (volts[0], volts[-1]) == pytest.approx((1, 6), abs=0.45)


def test_a_cell_that_turns_back_names_the_row(read_curve):
    with pytest.raises(InputError, match="row 5: the curve turns back"):
        read_curve("1,0\n2,20\n3,70\n4,100\n5,80", "panel.vt_curve")


@pytest.mark.parametrize("white", [1, 100, 255, 1020, 4080])
def test_a_sparse_colour_identity_on_any_scale_stays_the_identity(read_curve, white):
    curve = read_curve(table(SPARSE, *[SPARSE * white / 255] * 3), "color.curve")
    assert curve == tuple((4 * grey,) * 3 for grey in range(256))


def test_a_whole_colour_table_is_used_as_it_stands_by_its_headings(read_curve):
    red = np.where(GREYS == 9, 0, GREYS * 4)
    curve = read_curve("grey,B,G,R\n" + table(GREYS, GREYS * 2, GREYS * 3, red), "color.curve")
    assert curve[9:11] == ((0, 27, 18), (40, 30, 20))
    assert "turns back at row 11" in read_curve.notes[0]


def test_a_colour_code_out_of_range_names_the_row(read_curve):
    with pytest.raises(InputError, match="row 3: 1100 is not a 10-bit code"):
        read_curve("0,0,0,0\n128,512,512,512\n255,1100,1020,1020", "color.curve")


def test_a_curve_is_found_beside_its_settings_file(tcon):
    Path("panel/data").mkdir(parents=True)
    Path("panel/data/light.csv").write_text("0,0\n128,128\n255,255")
    Path("panel/my.toml").write_text("[panel]\ncurve = 'data\\light.csv'")
    ran = tcon("model", "pattern:ramp", "--size", "8x4", "--config", "panel/my.toml")
    assert "panel.curve=(256 points)" in ran.out


@pytest.mark.parametrize(
    "error", ["#REF!", "#DIV/0!", "#N/A", "#NAME?", "#NV", "#¡VALOR!", "#ЗНАЧ!", "####", "Err:502"]
)
@pytest.mark.parametrize("row", ["{},14.9", "64,{}", "{0},{0}"])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_spreadsheet_error_in_a_used_column_names_its_row(read_curve, error, row, place):
    rows = ["0,0.31", "32,3.4", "128,68.1", "255,312.4"]
    rows.insert(place, row.format(error))
    with pytest.raises(InputError, match=f"row {place + 2}: .* is not a number"):
        read_curve("\n".join(["grey,luminance", *rows]))


@pytest.mark.parametrize(
    "text",
    [
        "grey,luminance,gamma\n0,0,#NUM!\n64,50,2.2\n128,250,2.2\n255,1000,#DIV/0!",
        "grey,luminance\n0,0\n#64,9\n# old,9\n#L96,9\n128,250\n255,1000",
        "0;0,0\n128;0,25\n255;1,000",
        "0;0.0\n128;250.0\n255;1,000",
        "max 255\n0 0.0\n128 250.0\n255 1,000\n",
    ],
)
def test_unused_errors_comments_and_unambiguous_commas_are_read(read_curve, text):
    assert read_curve(text)[128] == pytest.approx(0.25)


def test_millivolts_are_seen_at_the_end_of_a_long_heading(read_curve):
    text = "Voltage applied across the test cell (mV),T\n0,0\n300,40\n900,100"
    assert read_curve(text, "panel.vt_curve")[-1] == (0.9, 1)


def test_a_workbook_with_an_endless_row_is_refused_before_it_is_parsed(read_curve):
    book, packed = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(book)
    row = b"<sheetData><row>" + b"<c><v>1</v></c>" * 200_000 + b"</row>"
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<sheetData>", row))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="a row has more cells"):
            read_curve(packed.getvalue())
        assert tracemalloc.get_traced_memory()[1] < 64 << 20
    finally:
        tracemalloc.stop()
