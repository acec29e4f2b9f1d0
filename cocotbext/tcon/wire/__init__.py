"""Each protocol's one encoder and decoder. They need no simulator, and take time in any unit."""
