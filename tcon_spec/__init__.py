"""What is being built: settings, profiles, timings, panel curves and the register map."""

__version__ = "2.0.0"
