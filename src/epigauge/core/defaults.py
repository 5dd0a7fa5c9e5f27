"""Defaults that the library, the command and analysis.toml share."""

LEVEL = 0.95
SEED = 1
WINDOW = 7
PRIOR_MEAN = 5.0
PRIOR_SD = 5.0
RT_METHOD = "renewal"
DRAWS = 1000
