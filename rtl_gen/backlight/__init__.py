"""Policies, stepping, PWM and the gamma references."""
