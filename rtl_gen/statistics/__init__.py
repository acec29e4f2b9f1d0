"""Histograms and the sums taken over them."""
