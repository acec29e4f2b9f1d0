"""What `sim` and `model` leave in `--out`."""

from tcon_flow.results.result import MODEL, Check, RunResult, read_result
from tcon_flow.results.text import summary
from tcon_flow.results.writer import RunWriter

__all__ = ["MODEL", "Check", "RunResult", "RunWriter", "read_result", "summary"]
