"""Merges code and functional coverage, applies waivers, and exports the result."""
