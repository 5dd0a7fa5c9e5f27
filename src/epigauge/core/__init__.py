"""Frozen values, distributions, the result shape, errors and shared numerics."""
