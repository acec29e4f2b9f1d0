"""Detect a table's format from its content, and read the columns that a setting needs."""

from tcon_spec.errors import InputError
from tcon_spec.readers.tables import cgats, cube, dcmtk
from tcon_spec.readers.tables.columns import Table, read_table
from tcon_spec.readers.tables.delimited import split_text
from tcon_spec.readers.tables.headings import Wanted
from tcon_spec.readers.tables.sheet import check_length
from tcon_spec.readers.tables.xlsx import read_workbook
from tcon_spec.readers.text import decode

_GREY = Wanted(
    "grey",
    (
        r"gr[ae]y|grau|gris|grigio|灰|階調|계조",
        r"^(input|in|code|level|dac|ddl|gl|signal|stimulus|ire|niveau|nivel|stufe)(\b|_)",
    ),
)
_LUMINANCE = Wanted(
    "luminance",
    (
        r"lumin|leucht|亮度|輝度|휘도",
        r"cd/m|\bnits?\b",
        r"^lv\b|^lum|bright|hellig",
        r"^(?-i:[YL])\b",
    ),
)
_VOLTS = Wanted("volts", (r"volt|spannung|tensi[oó]n|电压|電[圧壓]|전압", r"\b(m?v|vrms)\b|^u\b"))
_TRANSMITTANCE = Wanted(
    "transmittance", (r"transm|透[过過]|투과", r"^t\b|trans|%", _LUMINANCE.headings[0])
)
_CHANNELS = (
    Wanted("red", (r"(\b|_)(r|red|rot|rouge|rojo)(\b|_|\d)|红|赤",)),
    Wanted("green", (r"(\b|_)(g|green|grün|vert|verde)(\b|_|\d)|绿|緑",)),
    Wanted("blue", (r"(\b|_)(b|blue|blau|bleu|azul)(\b|_|\d)|蓝|青",)),
)
_DISTANCE = Wanted(
    "distance", (r"dist|abstand|距[离離]|거리", r"pitch|radi|posi|offset", r"^[xrd](\b|_)")
)
WANTED = {
    "zones.profile": (_DISTANCE, Wanted("luminance", (*_LUMINANCE.headings, r"intens|light"))),
    "panel.curve": (_GREY, _LUMINANCE),
    "panel.vt_curve": (_VOLTS, _TRANSMITTANCE),
    "color.curve": (_GREY, *_CHANNELS),
}


def read_table_file(key: str, data: bytes, choice: str | None, notes: list[str]) -> Table:
    """`choice` is the part after the colon in FILE:COLUMNS."""
    sheet = read_workbook(data, notes)
    if sheet is None:
        text = decode(data)
        check_length(text.count("\n") + 1)
        for form in (cgats, cube, dcmtk):
            if form.SIGNATURE.search(text):
                if choice:
                    raise InputError(f"its format fixes the columns; leave out :{choice}")
                table: Table = form.read(text, key, notes)
                return table
        sheet = split_text(text)
    return read_table(sheet, WANTED[key], choice, notes)
