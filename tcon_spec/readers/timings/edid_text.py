"""An EDID as text: in hexadecimal, however it was dumped, or as edid-decode describes it."""

import re
from collections.abc import Iterator

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.edid import BLOCK, HEADER, MAX_BLOCKS, edid_mode, ranked, read_edid
from tcon_spec.readers.timings.mode import Mode

_MAX_BYTES = BLOCK * MAX_BLOCKS
_MAX_LINES = 100_000
_MAX_EDIDS = 64
# What stands before the bytes in Xorg's log, the kernel's, a registry export and a C array.
_LEAD = re.compile(r"^(?:.*(?:\(II\) \S+:|=hex:|\{|EDID:|\] (?:GOOD|BAD ))|\[[ \d.]+\])")
_DUMP_LINE = re.compile(
    r"\s*(?:0x)?([0-9a-f]{2,8})[:|]?\s+((?:[0-9a-f]{2}[ \t-]{0,2}){16})", re.IGNORECASE
)

_AXIS = (
    r"[ \t]*{0}front +(\d{{1,5}}) {0}sync +(\d{{1,5}}) {0}back +(-?\d{{1,5}})"
    r"(?: {0}pol (\w))?(?: {0}border (\d{{1,3}}))?.*"
)
_DESCRIBED = re.compile(
    r"^[ \t]*([A-Za-z][\w ]{0,20}): +(\d{1,5})x(\d{1,5})(i?) +[\d.]+ Hz +\S+ +[\d.]+ kHz +"
    rf"(\d{{1,5}}\.\d+) MHz(.*)\n{_AXIS.format('H')}\n{_AXIS.format('V')}",
    re.MULTILINE,
)
_EDGES = r"\s+(\d{1,5}) +(\d{1,5}) +(\d{1,5}) +(\d{1,5}) [hv]border.*\n"
_DESCRIBED_BEFORE_2020 = re.compile(
    rf"Detailed mode[ \d]*: Clock (\d{{1,5}}\.\d+) MHz.*\n{_EDGES}{_EDGES}(.*)"
)


def read_edid_text(text: str) -> list[Mode]:
    """Empty if it holds no EDID. With several displays, the user must choose one."""
    lines = text.split("\n", _MAX_LINES)[:_MAX_LINES]
    dumps = (_dumped(lines, radix, swapped) for radix in (16, 8) for swapped in (False, True))
    readings = (_plain(lines), *dumps)
    found = [HEADER + rest for data in readings for rest in data.split(HEADER, _MAX_EDIDS)[1:]]
    whole = [edid for edid in found if len(edid) >= BLOCK and not sum(edid[:BLOCK]) % 256]
    # A wrong radix or byte order can leave the base block valid, and corrupt only the rest.
    whole = list({edid[:BLOCK]: edid for edid in sorted(whole, key=_valid_blocks)}.values())
    if not whole and (described := _described(text)):
        return described  # collections blank out the serial number, which breaks the checksum
    return [mode for edid in whole or found[:1] for mode in read_edid(edid)]


def _valid_blocks(edid: bytes) -> int:
    starts = range(0, min(len(edid), _MAX_BYTES) - BLOCK + 1, BLOCK)
    return sum(edid[at] > 0 and not sum(edid[at : at + BLOCK]) % 256 for at in starts)


def _plain(lines: list[str]) -> bytes:
    runs = []
    for line in lines:
        line = re.sub(r"//.*|/\*.{0,200}?\*/|\}.*", "", _LEAD.sub("", line))
        line = re.sub(r"0[xX](?=\w\b)", "0", line)
        digits = re.sub(r"0[xX]|\\x|[\s,\\\"'\[\];]", "", line)
        if re.fullmatch(r"(?:[0-9a-fA-F]{2})+", digits):
            runs.append(bytes.fromhex(digits))
    return b"".join(runs)


def _dumped(lines: list[str], radix: int, swapped: bool) -> bytes:
    """Lines of an offset and 16 bytes, from xxd, hexdump, od or i2cdump. `*` repeats the last."""
    data, repeating = b"", False
    for line in lines:
        if len(data) >= _MAX_BYTES:
            break
        if line.strip() == "*":
            repeating = True
        elif match := _DUMP_LINE.match(line):
            if repeating and int(max(match[1].lower()), 16) < radix:
                data += data[-16:] * ((min(int(match[1], radix), _MAX_BYTES) - len(data)) // 16)
            row = bytes.fromhex(match[2].replace("-", ""))
            data += bytes(row[at ^ swapped] for at in range(16))
            repeating = False
    return data


def _described(text: str) -> list[Mode]:
    detailed, others = list(_described_before_2020(text)), []
    for name, width, height, scan, megahertz, marks, *figures in _DESCRIBED.findall(text):
        directions = []
        for active, (front, sync, back, _, border) in ((width, figures[:5]), (height, figures[5:])):
            blank = int(front) + int(sync) + int(back) + 2 * int(border or 0)
            # A descriptor's front porch is printed as stored, and a table's without its border.
            before = int(front) + (0 if name.startswith("DTD") else int(border or 0))
            directions.append((int(active), blank, before, int(sync)))
        highs = (figures[3] == "P", figures[8] == "P")
        hertz = round(float(megahertz) * 1e6)
        mode = edid_mode(hertz, directions[0], directions[1], highs, bool(scan))
        mode.names = (name.lower().replace(" ", ""),)
        if re.fullmatch(r"DTD +\d+", name):
            detailed.append(mode)
        else:
            mode.reason = "the preferred mode" if "preferred" in marks else ""
            others.append(mode)
    if not detailed and not others and re.search(r"Base EDID|^ *DTD +1:", text, re.MULTILINE):
        raise InputError("this EDID's description has no porches; run edid-decode without -S")
    return ranked(detailed, others, []) if detailed or others else []


def _described_before_2020(text: str) -> Iterator[Mode]:
    for number, (megahertz, *counts, flags) in enumerate(_DESCRIBED_BEFORE_2020.findall(text), 1):
        edges = [int(count) for count in counts]
        across, down = (
            (active, total - active, start - active, end - start)
            for active, start, end, total in (edges[:4], edges[4:])
        )
        highs = ("+hsync" in flags, "+vsync" in flags)
        mode = edid_mode(round(float(megahertz) * 1e6), across, down, highs, "interlaced" in flags)
        mode.names = (f"dtd{number}",)
        yield mode
