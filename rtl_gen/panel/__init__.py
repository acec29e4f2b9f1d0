"""What leaves for the panel's drivers."""
