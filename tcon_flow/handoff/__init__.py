"""`tcon handoff`: the folder that a chip team gets."""

from tcon_flow.handoff.folder import write_handoff

__all__ = ["write_handoff"]
