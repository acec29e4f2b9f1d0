"""Writes the annotated Verilog and the lcov and Cobertura files."""

from tcon_flow.coverage.cobertura import cobertura_xml
from tcon_flow.coverage.code import CodeCoverage
from tcon_flow.coverage.counts import KINDS
from tcon_flow.files.output import OutputFolder
from tcon_flow.report.pages import render


def write_annotated(code: CodeCoverage, folder: OutputFolder) -> None:
    """The Verilog goes along, so that `genhtml lcov.info` works there on any machine."""
    records = []
    for source in code.sources:
        module = code.modules[source.stem]
        folder.copy(f"coverage/rtl/{source.name}", source)
        page = render("verification/module.html", module=module, kinds=KINDS)
        folder.write(f"coverage/{module.name}.html", page)
        records.append(module.lcov(f"rtl/{source.name}"))
    folder.write("coverage/lcov.info", "".join(records))
    folder.write("coverage/cobertura.xml", cobertura_xml(code))
