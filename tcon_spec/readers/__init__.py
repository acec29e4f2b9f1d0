"""Readers of the files that users bring: settings, timings, curves and LED spreads."""
