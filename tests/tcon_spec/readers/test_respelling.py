"""However a curve, a spread or a settings file was saved, it gives the clean file's result."""

import csv
import io
import math
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings

GREYS = [*range(0, 256, 32), 255]
CURVES = {
    "panel.curve": (
        [("grey", "luminance"), ("Gray Level", "Lv (cd/m²)"), ("Graustufe", "Leuchtdichte"), "xy"],
        [(grey, round(0.25 + 1250 * (grey / 255) ** 2.3, 3)) for grey in GREYS],
    ),
    "panel.vt_curve": (
        [("volts", "transmittance"), ("Vrms", "T [%]"), ("Spannung", "Transmission"), "xy"],
        [(1 + n / 2, round(100 * math.sin(math.pi * n / 20) ** 2, 2)) for n in range(11)],
    ),
    "zones.profile": (
        [("distance", "luminance"), ("x (pitches)", "Lv [cd/m²]"), ("Abstand", "Leuchtdichte")],
        [(n / 4, round(1250 * math.exp(-((n / 4) ** 2)), 2)) for n in range(11)],
    ),
    "color.curve": (
        [("grey", "red", "green", "blue"), ("Input", "R", "G", "B"), ("Nr", "Rot", "Grün", "Blau")],
        [(grey, min(1020, round(grey * 4.05)), grey * 4, round(grey * 3.95)) for grey in GREYS],
    ),
}
ENCODINGS = st.sampled_from(
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])
TITLES = ["Messung vom 12.03.2024, 25 °C", "", "# panel 7", 'A 32" panel; lot 4', "Meter,CA-410"]


def as_csv(rows, separator=",", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue()


@settings(max_examples=150)
@given(st.sampled_from(list(CURVES)), ENCODINGS, LINE_ENDS, st.data())
def test_a_respelled_curve_gives_the_clean_result(read_curve, key, encoding, line_end, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    headings, rows = CURVES[key]
    separator, mark = pick(",.", ",,", ";,", ";.", "\t.", "\t,", "|.")
    cells = [[str(value).replace(".", mark) for value in row] for row in rows[:: pick(1, -1)]]
    table = [*pick(*([heading] for heading in headings), []), *cells]
    margin, trailing = pick([], [""]), pick([], ["", ""])
    text = as_csv([[*margin, *row, *trailing] for row in table], separator, pick(0, csv.QUOTE_ALL))
    titles = data.draw(st.lists(st.sampled_from(TITLES), max_size=3))
    text = "\n".join([*pick([], [f"sep={separator}"]), *titles, text]) + pick("", "\n\n", "End\n")
    respelled = read_curve(text.replace("\n", line_end).encode(encoding), key)
    assert respelled == read_curve(as_csv([headings[0], *rows]), key)


@settings(max_examples=96)
@given(
    st.sampled_from(["panel.curve", "zones.profile"]),
    st.sampled_from([",.", ".,", " ,", "'."]),
    st.integers(0, 3),
    st.sampled_from([1, 8, 1000]),
)
def test_grouped_digits_give_the_clean_result_or_name_the_comma(read_curve, key, marks, places, n):
    headings, rows = CURVES[key]
    rows = [(x, round(n * y, places)) for x, y in rows]
    grouped = [(x, f"{y:,.{places}f}".translate(str.maketrans(",.", marks))) for x, y in rows]
    clean = read_curve(as_csv([headings[0], *rows]), key)
    try:
        assert read_curve(as_csv([headings[0], *grouped], ";"), key) == clean
    except InputError as error:
        assert "may be a thousands separator" in str(error)


LIGHT = CURVES["panel.curve"][1]


@pytest.mark.parametrize(
    ("headings", "encoding"),
    [
        ("輝度,階調", "shift_jis"),
        ("亮度,灰阶", "gbk"),
        ("亮度,灰階", "big5"),
        ("휘도,계조", "cp949"),
        ("Яркость,Уровень", "cp1251"),
        ("Luminosité,Niveau", "mac_roman"),
    ],
)
def test_legacy_code_pages_with_the_columns_swapped(read_curve, headings, encoding):
    swapped = f"{headings}\n" + as_csv(row[::-1] for row in LIGHT)
    assert read_curve(swapped.encode(encoding)) == read_curve(as_csv(LIGHT))


@pytest.mark.parametrize(
    ("top", "line"),
    [
        ("Grey   Luminance (cd/m2)", "  {0:3}   {1:10.3f}"),
        ("No.,Gray,x,y,Lv", "1,{0},0.313,0.329,{1}"),
        ("Level,X,Y,Z", "{0},{2},{1},{2}"),
        ("Gray,Lv\n[-],[cd/m2]", "L{0},{1:.6E}"),
        ("Lot 4 at 25 C\nLuminance of the panel\tGrey", "{1}\t{0}"),
        ("grey;nits", "{0};{1} cd/m²"),
        ("grey\tnits", "0x{0:02X}\t{1:,.3f}"),
        ("time,grey,luminance", "12:00:01, {0}, {1}"),
    ],
)
def test_layouts_that_meters_write(read_curve, top, line):
    text = "\n".join([top, *(line.format(grey, light, grey + 1) for grey, light in LIGHT)])
    assert read_curve(text) == read_curve(as_csv(LIGHT))


def test_full_width_digits_are_numbers(read_curve):
    wide = as_csv(LIGHT).translate(str.maketrans("0123456789.", "０１２３４５６７８９．"))
    assert read_curve(wide) == read_curve(as_csv(LIGHT))


@pytest.mark.parametrize("key", CURVES)
def test_a_workbook_gives_the_clean_result(read_curve, key):
    headings, rows = CURVES[key]
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cover sheet", 2024])
    sheet = book.create_sheet("Data")
    for row in [["Measured at", 25], [], headings[1], *rows[:-1], list(map(str, rows[-1]))]:
        sheet.append([None, *row])
    book.save(file)
    assert read_curve(file.getvalue(), key) == read_curve(as_csv(rows), key)


CLEAN_SETTINGS = """profile = "data-dimming"
[video]
links = 2
[backlight]
psnr = 37.5
step_frames = 3
hold = "flag"
levels = [100, 180, 255]
[frame_buffer]
enabled = true
"""
RESPELLINGS = [
    ("profile", "# Écran, 25 °C\n\nprofile"),
    ('"flag"', "“Flag”"),
    ("step_frames", "Step-Frames"),
    ("[video]", "[Video]  # two links"),
    ("37.5", '"37,5"'),
    ("= 2", '=\t"2"'),
    ("= 3\n", "=\xa03.0\n"),
    ("true", '"yes"'),
    ("[100, 180, 255]", '"100 180 255"'),
]


@given(st.lists(st.sampled_from(RESPELLINGS), unique=True), ENCODINGS, LINE_ENDS)
def test_respelled_settings_give_the_clean_result(tmp_path, changes, encoding, line_end):
    text = CLEAN_SETTINGS
    (tmp_path / "clean.toml").write_text(text)
    for old, new in changes:
        text = text.replace(old, new)
    if encoding == "cp850":  # it has no curly quotes, and nothing marks its no-break space
        text = text.translate(str.maketrans("“”\xa0", '"" '))
    (tmp_path / "other.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    clean = load_settings(config=tmp_path / "clean.toml")
    assert (clean.video.links, clean.backlight.psnr, clean.frame_buffer.enabled) == (2, 37.5, True)
    assert load_settings(config=tmp_path / "other.toml") == clean


CELLS = st.sampled_from(["0", "1", "64", "128", "255", "-3", "0.5", "1,020", "1e308", "", "x", '"'])


@settings(max_examples=100)
@given(
    st.sampled_from(list(CURVES)),
    st.binary() | st.lists(st.lists(CELLS, max_size=4).map(";".join), max_size=6).map("\n".join),
)
def test_any_file_gives_a_curve_or_a_refusal(read_curve, key, content):
    with suppress(InputError):
        assert len(read_curve(content, key)) >= 2
