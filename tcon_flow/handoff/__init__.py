"""`tcon handoff`: the folder that a chip team gets."""
