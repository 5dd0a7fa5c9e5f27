"""A result to an Altair chart."""
