"""A file for each command, with its flags and what it prints. Its work is in `tcon_flow/NAME`."""
