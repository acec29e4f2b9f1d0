"""Reusable stimulus: what tests and `tcon sim` send through the testbench."""
