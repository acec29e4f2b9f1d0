"""`tcon regress`: chooses jobs, runs them here or on Dask, and reports."""
