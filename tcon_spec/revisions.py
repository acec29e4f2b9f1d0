"""For the testbench, until it starts from the profiles' defaults."""

from tcon_spec.migrations import AS_IN_FORMAT_1

__all__ = ["AS_IN_FORMAT_1"]
