"""Testbenches around single modules, for block tests."""
