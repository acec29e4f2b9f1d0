"""The vertical-blanking sequence, the settings and the tables."""
