"""Where files go and how they are written: the cache, `--out` and XML."""
