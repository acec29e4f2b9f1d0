"""Explains a failed top-level test: what went wrong first, when, and in which block."""

# What a failed test leaves in its folder.
DIAGNOSIS_FILE = "diagnosis.json"
PICTURES = "input.png", "expected.png", "actual.png", "difference.png"
