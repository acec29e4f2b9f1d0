"""Three linters with their warnings on: Verilator, Icarus and slang."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tcon_flow.handoff.waivers import Waiver
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import find_tool, verilator_root
from tcon_spec.errors import ToolError

_VERILATOR = re.compile(r"^%(?:Warning|Error)-?(\w*): (\S+?)\.v:(\d+):\d+: (.*)", re.MULTILINE)
_ICARUS = re.compile(r"^(\S+?)\.v:(\d+): (?:(warning|error|sorry): )?(?! *:)(.*)", re.MULTILINE)
# On top of slang's default warnings. The rest of its set is about style.
_SLANG_WARNINGS = ["extra", "pedantic", "width-trunc", "port-width-trunc", "port-width-expand"]


@dataclass(frozen=True, order=True)
class Finding:
    module: str
    line: int = field(compare=False)
    tool: str
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.module}.v:{self.line}: {self.tool} {self.rule}: {self.message}"

    def is_waived_by(self, waiver: Waiver) -> bool:
        return waiver.covers(self.tool, self.rule, self.module, self.message)


def findings_in(rtl: Path, top: str) -> list[Finding]:
    """The findings of all three linters, before waivers."""
    sources = files_under(rtl, top)
    return [found for linter in (_verilator, _icarus, _slang) for found in linter(sources, top)]


def unwaived(findings: Sequence[Finding], waivers: Sequence[Waiver]) -> list[Finding]:
    return [found for found in findings if not any(map(found.is_waived_by, waivers))]


def _verilator(sources: Sequence[Path], top: str) -> Iterator[Finding]:
    root = verilator_root()
    command = [str(root / "bin" / "verilator_bin"), "--lint-only", "-Wall", "--top-module", top]
    command += ["--default-language", "1364-2005"]
    for rule, module, line, message in _run(command, sources, _VERILATOR, VERILATOR_ROOT=str(root)):
        yield Finding(module, int(line), "verilator", rule or "error", message)


def _icarus(sources: Sequence[Path], top: str) -> Iterator[Finding]:
    command = [find_tool("iverilog"), "-g2005", "-Wall", "-t", "null", "-s", top]
    for module, line, rule, message in _run(command, sources, _ICARUS):
        yield Finding(module.removeprefix("./"), int(line), "iverilog", rule or "error", message)


def _run(
    command: list[str], sources: Sequence[Path], finding: re.Pattern[str], **variables: str
) -> list[tuple[str, ...]]:
    """The fields of each finding. A linter that fails without one has not checked anything."""
    result = subprocess.run(
        [*command, *(source.name for source in sources)],
        cwd=sources[0].parent,
        env={**os.environ, **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    found = finding.findall(result.stdout)
    if not found and (result.returncode or "warning" in result.stdout.lower()):
        raise ToolError(f"{Path(command[0]).name} could not lint:\n{result.stdout[:1000]}")
    return found


def _slang(sources: Sequence[Path], top: str) -> Iterator[Finding]:
    import pyslang

    files = pyslang.SourceManager()
    options = pyslang.ast.CompilationOptions()
    options.topModules = {top}
    compilation = pyslang.ast.Compilation(pyslang.Bag([options]))
    for source in sources:
        compilation.addSyntaxTree(pyslang.syntax.SyntaxTree.fromFile(str(source), files))
    diagnostics = list(compilation.getAllDiagnostics())
    compilation.freeze()
    analysis = pyslang.analysis.AnalysisManager()
    analysis.analyze(compilation)
    engine = pyslang.DiagnosticEngine(files)
    if engine.setWarningOptions(["default", *_SLANG_WARNINGS]):
        raise ToolError("this pyslang does not know the warnings asked for; upgrade it")
    for found in [*diagnostics, *analysis.getDiagnostics()]:
        if engine.getSeverity(found.code, found.location) != pyslang.DiagnosticSeverity.Ignored:
            module = Path(files.getFileName(found.location)).stem
            rule = engine.getOptionName(found.code) or "error"
            line = files.getLineNumber(found.location)
            yield Finding(module, line, "slang", rule, engine.formatMessage(found))
