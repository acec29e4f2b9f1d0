"""The outputs to the panel's source and gate drivers."""
