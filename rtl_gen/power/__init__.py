"""The panel's power-up and power-down sequence."""
