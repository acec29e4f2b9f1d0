"""As much of C's preprocessor as board files and drivers need: includes, constants, conditions.

A real one would stop at the first missing header, and a file that has been copied out of the
kernel's tree has none of them. Macros with arguments are left as they stand.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from tcon_spec.errors import InputError
from tcon_spec.readers.text import MAX_FILE_BYTES, read_text
from tcon_spec.readers.timings.expressions import evaluate

MAX_DEPTH = 32  # of includes, and of constants that name each other
_MAX_INCLUDES = 1000
_MAX_EXPANSIONS = 500_000

STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"({STRING})|/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)
_DIRECTIVE = re.compile(
    r"^[ \t]*#[ \t]*(include|define|undef|ifdef|ifndef|if|elif|else|endif|error|warning|pragma"
    r'|line|\d+)(?![\w-])(.*)|/(include)/[ \t]*("[^"\n]*")',
    re.MULTILINE,
)
_WORD = re.compile(rf"{STRING}|\b[A-Za-z_]\w*")
# From dt-bindings/pwm/pwm.h, which a file copied out of its tree lacks.
_PREDEFINED = {"PWM_POLARITY_NORMAL": "0", "PWM_POLARITY_INVERTED": "1"}
_SEARCHED = ("include", "scripts/dtc/include-prefixes")  # from the top of a kernel's tree


class Preprocessor:
    def __init__(self, follow_includes: bool) -> None:
        self.missing: list[str] = []  # the devicetree files that are included, and not there
        self._follows = follow_includes
        self._macros: dict[str, str | None] = dict(_PREDEFINED)  # None for one with arguments
        self._includes = self._expansions = self._length = 0

    def run(self, text: str, path: Path | None, depth: int = 0) -> Iterator[tuple[str, int]]:
        """Pieces of text, each with the depth of the include that it came from."""
        text = _COMMENT.sub(lambda match: match[1] or " ", text.replace("\\\n", " "))
        branches: list[str] = []  # of each open #if: "on", "waiting" for an #else, or "done"
        position = 0
        for match in _DIRECTIVE.finditer(text):
            word, rest = match[1] or match[3], (match[4] or match[2]).strip()
            active = not branches or branches[-1] == "on"
            if active:
                yield self._expanded(text[position : match.start()]), depth
            position = match.end()
            if word in ("if", "ifdef", "ifndef"):
                holds = active and self._holds(word, rest)
                branches.append("on" if holds else "waiting" if active else "done")
            elif word in ("elif", "else") and branches:
                if branches[-1] != "waiting":
                    branches[-1] = "done"
                elif word == "else" or self._holds(word, rest):
                    branches[-1] = "on"
            elif word == "endif":
                del branches[-1:]
            elif active and word == "include" and self._follows:
                yield from self._included(rest.strip('"<>'), path, depth + 1)
            elif active and word == "define" and (name := re.match(r"(\w+)(\(?)(.*)", rest)):
                self._macros[name[1]] = None if name[2] else name[3].strip()
            elif active and word == "undef":
                self._macros.pop(rest, None)
        if branches:
            raise InputError("an #if has no #endif; the file may be cut short")
        yield self._expanded(text[position:]), depth

    def _holds(self, word: str, condition: str) -> bool:
        if word in ("ifdef", "ifndef"):
            return (condition in self._macros) == (word == "ifdef")
        known = re.sub(
            r"\bdefined(?:\s*\(\s*(\w+)\s*\)|\s+(\w+))",
            lambda match: str(int((match[1] or match[2]) in self._macros)),
            condition,
        )
        # A name that is not defined counts as 0, and so does a test such as IS_ENABLED(name).
        value = evaluate(re.sub(r"\b[A-Za-z_]\w*(\([^()]*\))?", "0", self._expanded(known)))
        if value is None:
            raise InputError(f"cannot work out #if {condition[:60]}; run the file through cpp")
        return bool(value)

    def _included(self, name: str, path: Path | None, depth: int) -> Iterator[tuple[str, int]]:
        self._includes += 1
        if depth > MAX_DEPTH or self._includes > _MAX_INCLUDES:
            raise InputError(
                f"includes may be {MAX_DEPTH} deep and {_MAX_INCLUDES} in all; "
                f"see whether {name} includes itself"
            )
        folders = []
        if path:
            above = path.absolute().parents
            folders = [path.parent, *(top / part for top in above for part in _SEARCHED)]
        found = next((folder / name for folder in folders if os.path.isfile(folder / name)), None)
        if found:
            text = read_text(found)
            self._count(len(text))
            yield from self.run(text, found, depth)
        elif not name.endswith(".h"):
            self.missing.append(name)

    def _expanded(self, text: str, within: tuple[str, ...] = ()) -> str:
        def replace(match: re.Match[str]) -> str:
            body = self._macros.get(match[0])
            if body is None or match[0] in within:
                return match[0]
            self._expansions += 1
            if len(within) > MAX_DEPTH or self._expansions > _MAX_EXPANSIONS:
                raise InputError(f"the macro {match[0]} expands too far")
            self._count(len(body))
            return self._expanded(body, (*within, match[0]))

        return _WORD.sub(replace, text)

    def _count(self, length: int) -> None:
        self._length += length
        if self._length > MAX_FILE_BYTES:
            raise InputError(f"its includes and macros come to over {MAX_FILE_BYTES >> 20} MiB")
