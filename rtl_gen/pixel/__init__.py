"""The pixel path."""
