"""The steps of sign-off. Each takes a Request and gives an Outcome; its docstring is its help."""
