"""What drives the design's inputs: the LVDS source, the APB master and the parts' controls."""
