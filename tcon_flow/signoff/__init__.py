"""`tcon signoff`: the evidence for a hand-off. Lint, structure, synthesis and packaging."""
