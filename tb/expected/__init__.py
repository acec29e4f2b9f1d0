"""Expected values that several tests share, worked out from the specification."""
