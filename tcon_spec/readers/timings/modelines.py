"""X11's modelines, alone or in a configuration or a log, and the modes of `xrandr --verbose`."""

import re
from collections.abc import Iterator, Sequence

from tcon_spec.readers.timings.mode import Mode
from tcon_spec.readers.timings.table import parts_between, table_of

MODELINE_HINT = (
    "a modeline has the clock in MHz and eight counts, as in "
    "148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync"
)

_LONGEST_LINE = 1000
_MODELINE = re.compile(
    r"(?:^|\s)(?P<clock>\d{1,9}(?:[.,]\d+)?)(?:\s*MHz)?(?P<edges>(?:\s+\d{1,9}){8})"
    r"(?P<flags>(?:\s+[^\d\s(]\S*)*)(?:\s+\((?P<marks>[^()]*)\))?\s*$"
)
# The kernel logs the rate, a clock in kHz, and then the type and the flags as numbers.
_KERNEL_LINE = re.compile(
    r'":?\s+\d+\s+(?P<clock>\d{1,9})(?P<edges>(?:\s+\d{1,9}){8})'
    r"\s+0x(?P<type>[0-9a-f]+)\s+0x(?P<flags>[0-9a-f]+)\s*$"
)
_KERNEL_PREFERRED = 0x8
_KERNEL_FLAGS = {0x2: "-hsync", 0x8: "-vsync", 0x10: "interlace", 0x20: "doublescan"}
_XRANDR = re.compile(
    r"^(?P<output>[^\s:]+) (?:dis)?connected"
    r"|^[ \t]*(?P<name>\S+) \(0x\w+\) +(?P<clock>\d{1,9}[.,]\d+)MHz(?P<flags>.*)\n\s*"
    r"h: width +(\d{1,9}) start +(\d{1,9}) end +(\d{1,9}) total +(\d{1,9}).*\n\s*"
    r"v: height +(\d{1,9}) start +(\d{1,9}) end +(\d{1,9}) total +(\d{1,9})",
    re.MULTILINE,
)
_PREFERRED = "the preferred mode"


def read_modelines(text: str) -> Iterator[Mode]:
    output = ""
    # `cvt` and `gtf` print a comment above the line.
    lines = re.sub(r"#[^\n]*", "", text.replace("\\\n", " ")).split("\n")
    for line in lines:
        if len(line) > _LONGEST_LINE:
            continue
        if heading := re.search(r"(?:modes|EDID) for output (\S+)", line):
            output = heading[1]
        names = (*re.findall(r'"([^"]+)"', line)[:1], *filter(None, [output]))
        if match := _KERNEL_LINE.search(line):
            flags = [flag for bit, flag in _KERNEL_FLAGS.items() if int(match["flags"], 16) & bit]
            mode = _mode(f"{match['clock']}e-3", match["edges"].split(), flags, names)
            yield _ranked(mode, bool(int(match["type"], 16) & _KERNEL_PREFERRED))
        elif (match := _MODELINE.search(line)) and not _is_dump(line):
            mode = _mode(match["clock"], match["edges"].split(), match["flags"].split(), names)
            # Xorg's log ends a line with the mode's marks, as in (67.5 kHz eP).
            yield _ranked(mode, "P" in (match["marks"] or "").partition("kHz")[2])


def read_xrandr(text: str) -> Iterator[Mode]:
    output = ""
    for match in _XRANDR.finditer(text):
        if match["output"]:
            output = match["output"]
            continue
        words = match["flags"].split()
        flags = [word for word in words if word not in ("*current", "+preferred")]
        names = (*filter(None, [output]), match["name"])
        mode = _ranked(_mode(match["clock"], match.groups()[4:], flags, names), False)
        if "+preferred" in words:  # the panel's own, which the current one may be scaled to
            _ranked(mode, True)
        elif "*current" in words:
            mode.rank, mode.reason = (1,), "the current mode"
        yield mode


def _is_dump(line: str) -> bool:
    """A hex dump's row may look like a modeline, but has leading zeros."""
    return "modeline" not in line.casefold() and bool(re.search(r"\s0\d+\s", line))


def _ranked(mode: Mode, preferred: bool) -> Mode:
    mode.rank, mode.reason = ((0,), _PREFERRED) if preferred else ((2,), "")
    return mode


def _mode(
    megahertz: str, counts: Sequence[str], flags: Sequence[str], names: tuple[str, ...]
) -> Mode:
    edges = [int(count) for count in counts]
    flags = [flag.casefold().strip("\"'") for flag in flags]
    hertz = round(float(megahertz.replace(",", ".")) * 1e6)
    table = table_of(hertz, parts_between(edges), "-hsync" not in flags, "-vsync" not in flags)
    mode = Mode(table, names)
    for active, start, end, total in (edges[4:], edges[:4]):
        if not active <= start <= end <= total:
            mode.problem = (
                f"{active} {start} {end} {total} must be the picture's size, the start of sync, "
                "its end and the total, in rising order"
            )
    if other := [flag for flag in flags if not re.fullmatch(r"[+-][hv]sync", flag)]:
        mode.problem = f"the modeline flag {other[0]!r} is not supported"
    return mode
