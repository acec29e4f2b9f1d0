"""Tables of measurements, with a module for each file format."""
