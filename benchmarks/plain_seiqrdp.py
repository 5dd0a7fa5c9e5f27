"""The SEIQRDP equations for `solve_ivp`, written apart from the library's.

The tests check our integrator against them, and `models_speed.py` times it against them.
"""

import numpy as np


def equations(t, y, people, alpha, beta, gamma, delta, l0, l1, k0, k1):
    s, _, e, i, q, _, _ = y
    new, cure, die = beta * s * i / people, l0 * (1 - np.exp(-l1 * t)), k0 * np.exp(-k1 * t)
    return [
        -new - alpha * s,
        alpha * s,
        new - gamma * e,
        gamma * e - delta * i,
        delta * i - (cure + die) * q,
        cure * q,
        die * q,
    ]
