"""A simulated outbreak, its files and their report."""
