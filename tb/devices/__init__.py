"""Models of the parts that the controller talks to."""
