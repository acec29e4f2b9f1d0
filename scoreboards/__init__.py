"""Checks of recorded pins against the models. They need no simulator."""
