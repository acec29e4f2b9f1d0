"""Which files of a Verilog folder a module needs."""

from functools import cache
from pathlib import Path

from tb.verilog_reader.text import names_in, read_source, without_comments
from tcon_spec.errors import InputError


def files_under(rtl: Path, top: str) -> list[Path]:
    """The file of module `top` and those of all below it, so that no other edit forces a build."""
    files = {path.stem: path for path in rtl.absolute().glob("*.v")}
    if top not in files:
        raise InputError(f"{rtl} has no {top}.v")
    needed, waiting = {top}, [top]
    while waiting:
        text = without_comments(read_source(files[waiting.pop()]))
        found = (set(names_in(text)) & files.keys()) - needed
        needed |= found
        waiting += found
    return [files[name] for name in sorted(needed)]


@cache
def modules_under(rtl: Path, top: str) -> set[str]:
    """Their names, `top` among them; none if the folder has no such module."""
    return {path.stem for path in files_under(rtl, top)} if (rtl / f"{top}.v").exists() else set()


def plain_path(source: Path, build: Path) -> Path:
    """A path that simulators accept in `build`. They cannot escape quotes, and expand `$`."""
    if not set(str(source.absolute())) & set('"$`\\'):
        return source.absolute()
    link = Path("sources", source.name)
    (build / link).parent.mkdir(exist_ok=True)
    (build / link).symlink_to(source.absolute())
    return link
