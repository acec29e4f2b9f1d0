"""Line and branch coverage as Cobertura XML, which GitLab, Jenkins and Azure Pipelines display."""

import time
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tcon_flow.coverage.code import CodeCoverage, ModuleCoverage
from tcon_flow.coverage.tally import Tally
from tcon_spec import __version__


def cobertura_xml(code: CodeCoverage) -> str:
    """A class for each module, with its file under rtl/. Like lcov.info, it has no waivers."""
    lines, branches = code.tally("line"), code.tally("branch")
    root = Element("coverage", _rates(code), version=f"myhdl-tcon {__version__}")
    root.set("timestamp", str(round(1000 * time.time())))
    for kind, tally in (("lines", lines), ("branches", branches)):
        root.attrib |= {f"{kind}-covered": str(tally.hit), f"{kind}-valid": str(tally.total)}
    SubElement(SubElement(root, "sources"), "source").text = "."
    package = SubElement(SubElement(root, "packages"), "package", _rates(code), name="rtl")
    SubElement(package, "classes").extend(map(_class, code.modules.values()))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _class(module: ModuleCoverage) -> Element:
    element = Element("class", _rates(module), name=module.name, filename=f"rtl/{module.name}.v")
    SubElement(element, "methods")
    branches: dict[int, Tally] = {}
    for point, count in module.hits.items():
        if point.kind == "branch":
            branches[point.line] = branches.get(point.line, Tally()) + Tally(bool(count), 1)
    entries = SubElement(element, "lines")
    for line in module.lines():
        if line.state or line.number in branches:
            tally = branches.get(line.number)
            hits = line.hits if line.hits is not None else tally.hit if tally else 0
            entry = SubElement(entries, "line", number=str(line.number), hits=str(hits))
            entry.set("branch", str(bool(tally)).lower())
            if tally:
                share = f"{100 * tally.hit // tally.total}% ({tally.hit}/{tally.total})"
                entry.set("condition-coverage", share)
    return element


def _rates(coverage: CodeCoverage | ModuleCoverage) -> dict[str, str]:
    tallies = {kind: coverage.tally(kind) for kind in ("line", "branch")}
    is_measured = bool(tallies["line"].total)  # a module may have no branch to miss
    rates = {k: t.hit / t.total if t.total else is_measured for k, t in tallies.items()}
    return {f"{kind}-rate": f"{rate:.4f}" for kind, rate in rates.items()} | {"complexity": "0"}
