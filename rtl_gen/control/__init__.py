"""The work between frames, and the tables it reads."""
