"""Small blocks that every subject uses."""
