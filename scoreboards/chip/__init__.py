"""This chip's own checks: they know its latencies, registers and faults, to the clock."""
