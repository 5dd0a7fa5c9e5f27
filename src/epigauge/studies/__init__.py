"""Published studies, redone with the public functions."""
