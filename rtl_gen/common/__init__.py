"""Small general-purpose blocks."""
