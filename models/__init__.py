"""Integer numpy models of every algorithm, the whole pipeline and the panel."""
