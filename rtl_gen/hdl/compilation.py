"""Compiles the converted modules with slang, since MyHDL can write invalid Verilog."""

import re

import pyslang

from rtl_gen.hdl.conversion import Converted
from rtl_gen.hdl.errors import ORIGIN_LINE, ConversionError, error_at_name, origin_before

_AS_ERRORS = ["error=index-oob", "error=range-oob"]  # such a read gives X


def check_compiles(modules: dict[str, Converted]) -> None:
    """Raise the first error at the Python line that the Verilog came from."""
    sources, compilation = pyslang.SourceManager(), pyslang.ast.Compilation()
    engine = pyslang.DiagnosticEngine(sources)
    engine.setWarningOptions(_AS_ERRORS)
    for title, module in modules.items():
        tree = pyslang.syntax.SyntaxTree.fromText(module.traced, sources, title)
        if tree.diagnostics:
            _check_names(title, module)
        compilation.addSyntaxTree(tree)
    for diagnostics in (compilation.getParseDiagnostics, compilation.getAllDiagnostics):
        for found in diagnostics():
            if engine.getSeverity(found.code, found.location) == pyslang.DiagnosticSeverity.Error:
                title = sources.getFileName(found.location)
                cause = f"{title}: its Verilog does not compile: {engine.formatMessage(found)}"
                raise _error_at(modules[title], found.location.offset, cause)


def _check_names(title: str, module: Converted) -> None:
    """A keyword used as a name derails the parser, whose own message would not mention it."""
    for name in module.names:
        if pyslang.syntax.SyntaxTree.fromText(f"module m; wire {name}; endmodule").diagnostics:
            cause = f"{title}: `{name}` is a Verilog keyword, or not a Verilog name; rename it"
            raise error_at_name(module.block, [name], cause)


def _error_at(module: Converted, offset: int, cause: str) -> ConversionError:
    start = module.traced.rfind("\n", 0, offset) + 1
    paragraph = module.traced[:start].rpartition("\n\n")[2]  # a process, or declarations
    if ORIGIN_LINE.search(paragraph):
        return ConversionError(module.block.__code__.co_filename, origin_before(paragraph), cause)
    names = re.findall(r"\w+", module.traced[start:].partition("\n")[0])
    return error_at_name(module.block, names, cause)
