"""The modes of an EDID: its base block, and its CTA-861, DisplayID and VTB extensions."""

import struct
from collections.abc import Iterator

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.mode import Mode
from tcon_spec.readers.timings.standard import of_size, standards
from tcon_spec.readers.timings.table import table_of

HEADER = b"\x00\xff\xff\xff\xff\xff\xff\x00"
BLOCK = 128
MAX_BLOCKS = 256

_CTA, _VTB, _DISPLAY_ID = 0x02, 0x10, 0x70
_DESCRIPTOR = 18
_DISPLAY_ID_TIMING = 20
_DISPLAY_ID_CLOCK_HZ = {0x03: 10_000, 0x22: 1000}  # of the blocks of types I and VII
_STANDARD_SHAPES = ((16, 10), (4, 3), (5, 4), (16, 9))
# The DMT code of each established timing, from the top bit of byte 35. 0 is a mode that DMT lacks.
_ESTABLISHED = (0, 0, 0x04, 0, 0x05, 0x06, 0x08, 0x09, 0x0A, 0x0B, 0, 0, 0x10, 0x11, 0x12, 0x24)


def read_edid(data: bytes) -> list[Mode]:
    if len(data) < BLOCK:
        raise InputError(f"the EDID is cut short, at {len(data)} of {BLOCK} bytes; read it again")
    base = data[:BLOCK]
    if sum(base) % 256:
        raise InputError(
            f"the EDID is damaged: its checksum is 0x{base[-1]:02x}, and its bytes need "
            f"0x{-sum(base[:-1]) % 256:02x}; read it again, or correct byte 127 after an edit"
        )
    notes = []
    detailed, coded = list(_descriptors(base[54:126])), list(_base_codes(base))
    # An HDMI block can raise the count, so every complete block is read.
    for number in range(1, min(max(len(data) // BLOCK, base[126] + 1), MAX_BLOCKS)):
        block = data[number * BLOCK : (number + 1) * BLOCK]
        if number > base[126] and not base[126]:
            break
        if len(block) < BLOCK:
            notes.append(f"the EDID ends before extension {number}, whose modes are left out")
            break
        if sum(block) % 256:
            if number <= base[126]:
                notes.append(f"extension {number} has a wrong checksum, so its modes are left out")
        elif block[0] == _CTA and block[2] >= 4:
            detailed += _descriptors(block[block[2] : -1])
            coded += _cta_blocks(block[4 : block[2]] if block[1] >= 3 else b"")
        elif block[0] == _VTB:
            detailed += _descriptors(block[5:-1][: _DESCRIPTOR * block[2]])
        elif block[0] == _DISPLAY_ID:
            coded += _display_id_blocks(block[5:-1][: block[2]])
    for number, mode in enumerate(detailed, 1):
        mode.names = (f"dtd{number}",)
    if base[19] >= 4 and base[20] & 0xF0 == 0x90:
        notes.append("the panel has 6 bits a colour; see video.mapping=jeida-18 and panel.bits=6")
    return ranked(detailed, coded, notes)


def ranked(detailed: list[Mode], others: list[Mode], notes: list[str]) -> list[Mode]:
    """DisplayID's preferred mode comes first, since it is often one that no descriptor can hold."""
    if not detailed and not others:
        raise InputError("the EDID lists no mode that can be read; give a modeline")
    for at, mode in enumerate([*detailed, *others]):
        # With no descriptor nothing is preferred, and the user must choose.
        mode.rank = (0, at) if mode.reason else (1, at if detailed else 0)
        mode.notes += notes
    if detailed:
        detailed[0].reason = "the first detailed timing"
    return [*detailed, *others]


def _descriptors(data: bytes) -> Iterator[Mode]:
    for start in range(0, len(data) - _DESCRIPTOR + 1, _DESCRIPTOR):
        d = data[start : start + _DESCRIPTOR]
        hertz = 10_000 * (d[0] | d[1] << 8)
        if not hertz or len(set(d)) == 1:  # a name or a range, or padding
            continue
        across = (
            d[2] | (d[4] >> 4) << 8,
            d[3] | (d[4] & 15) << 8,
            d[8] | (d[11] >> 6) << 8,
            d[9] | (d[11] >> 4 & 3) << 8,
        )
        down = (
            d[5] | (d[7] >> 4) << 8,
            d[6] | (d[7] & 15) << 8,
            d[10] >> 4 | (d[11] >> 2 & 3) << 4,
            d[10] & 15 | (d[11] & 3) << 4,
        )
        yield edid_mode(hertz, across, down, (bool(d[17] & 2), bool(d[17] & 4)), d[17] >= 0x80)


def edid_mode(
    hertz: int,
    across: tuple[int, ...],
    down: tuple[int, ...],
    highs: tuple[bool, bool],
    interlaced: bool,
) -> Mode:
    """Each direction is active, blanking, front porch and sync."""
    parts, notes = [], []
    for active, blank, front, sync in (across, down):
        if front < blank < front + sync:
            notes.append("a sync of the EDID's runs past its blanking, and is cut to fit")
            sync = blank - front
        parts += [active, front, sync, blank - front - sync]
    scan = {"interlaced": True} if interlaced else {}
    return Mode(table_of(hertz, parts, *highs) | scan, notes=notes)


def _base_codes(base: bytes) -> Iterator[Mode]:
    for size, rest in zip(base[38:54:2], base[39:54:2], strict=True):
        width, (x, y) = 8 * (size + 31), _STANDARD_SHAPES[rest >> 6]
        for standard in of_size(width, width * y // x):
            if standard.body == "DMT" and standard.rate == 60 + (rest & 63):
                yield Mode(dict(standard.table))
                break
    bits = int.from_bytes(base[35:37])
    for at, code in enumerate(_ESTABLISHED):
        if bits & 0x8000 >> at:
            yield from _by_code("DMT", code, ())


def _by_code(body: str, code: int, names: tuple[str, ...]) -> Iterator[Mode]:
    for standard in standards():
        if standard.body == body and code in standard.codes:
            yield Mode(dict(standard.table), names)


def _cta_blocks(data: bytes) -> Iterator[Mode]:
    while data:
        tag, body, data = data[0] >> 5, data[1 : 1 + (data[0] & 31)], data[1 + (data[0] & 31) :]
        if tag == 2:
            for byte in body:
                code = byte - 128 if 128 < byte <= 192 else byte  # those are marked as native
                yield from _by_code("CTA", code, (f"vic{code}",))
        elif tag == 7 and body[:1] == b"\x22" and len(body) >= 2 + _DISPLAY_ID_TIMING:
            yield _display_id_timing(body[2:], _DISPLAY_ID_CLOCK_HZ[0x22])


def _display_id_blocks(data: bytes) -> Iterator[Mode]:
    while len(data) >= 3:
        tag, revision, body, data = data[0], data[1], data[3 : 3 + data[2]], data[3 + data[2] :]
        if tag in _DISPLAY_ID_CLOCK_HZ:
            length = _DISPLAY_ID_TIMING + (revision >> 4 & 7 if tag == 0x22 else 0)
            for start in range(0, len(body) - length + 1, length):
                mode = _display_id_timing(body[start:], _DISPLAY_ID_CLOCK_HZ[tag])
                if body[start + 3] & 0x80 and (tag != 0x22 or revision & 7 < 2):
                    mode.reason = "the preferred mode"
                yield mode


def _display_id_timing(data: bytes, clock_hz: int) -> Mode:
    """Each count is stored minus one, and a front porch's top bit is its sync's polarity."""
    words = struct.unpack_from("<8H", data, 4)
    counts = tuple((word & 0x7FFF if at % 4 == 2 else word) + 1 for at, word in enumerate(words))
    hertz = clock_hz * (int.from_bytes(data[:3], "little") + 1)
    highs = (words[2] >= 0x8000, words[6] >= 0x8000)
    return edid_mode(hertz, counts[:4], counts[4:], highs, bool(data[3] & 0x10))
