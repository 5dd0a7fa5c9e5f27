"""How far counts stray from a fitted curve, and new counts that stray as far."""

import numpy as np

from epigauge.core.arrays import Floats, sum_by

_LEAST = 0.5


def overdispersion(counts: Floats, mean: Floats, parameters: int) -> float:
    """The phi of variance = mean + phi * mean^2 that gives Pearson's statistic its expectation."""
    freedom, mean = max(len(counts) - parameters, 1), np.maximum(mean, _LEAST)
    return _solve((counts - mean) ** 2, mean, mean**2, freedom)


def lasting_overdispersion(counts: Floats, mean: Floats, parameters: int) -> float:
    """The same for daily counts, raised to explain weekly sums if errors last for days."""
    week, mean = np.arange(len(counts))[::-1] // 7, np.maximum(mean, _LEAST / 7)
    freedom = int(week[0]) + 1 - parameters
    daily = overdispersion(counts, mean, parameters)
    if freedom < 2:
        return daily
    errors = sum_by(week, counts - mean) ** 2
    return max(daily, _solve(errors, sum_by(week, mean), sum_by(week, mean**2), freedom))


def _solve(errors: Floats, poisson: Floats, extra: Floats, freedom: int) -> float:
    grid = np.append(0.0, np.geomspace(1e-6, 20, 120))
    statistic = (errors / (poisson + grid[:, None] * extra)).sum(axis=1)
    return float(np.interp(-freedom, -statistic, grid))


def noisy(mean: Floats, phi: float, draws: int, random: np.random.Generator) -> Floats:
    """Negative-binomial counts about a mean, a row for each draw."""
    size = (draws, len(mean))
    mixing = random.gamma(1 / phi, phi, size) if phi > 0 else np.ones(size)
    return np.asarray(random.poisson(np.maximum(mean, 0) * mixing), dtype=float)
