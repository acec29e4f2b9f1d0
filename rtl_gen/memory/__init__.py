"""The frame buffer."""
