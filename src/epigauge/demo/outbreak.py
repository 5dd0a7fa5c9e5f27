"""A simulated outbreak whose true Rt is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epigauge.core.distributions import Gamma

SERIAL_INTERVAL = Gamma(mean=5.0, sd=2.5)
_START = np.datetime64("2025-02-03")
_DAYS = 126
_IMPORTS_A_DAY = 2.5
_EVENTS = {
    24: ("Schools close", 1.35),
    36: ("Stay-at-home order", 0.72),
    72: ("Shops reopen", 0.93),
    98: ("Schools reopen", 1.2),
}
_R0 = 2.0


@dataclass(frozen=True)
class Outbreak:
    """The tables that a health department would hold, and the truth that it would not."""

    cases: pd.DataFrame
    events: pd.DataFrame
    true_rt: pd.DataFrame


def simulate_outbreak(seed: int) -> Outbreak:
    """Draw cases from the renewal equation, with imports until the borders see fewer travellers."""
    random = np.random.default_rng(seed)
    dates, weights = _START + np.arange(_DAYS), SERIAL_INTERVAL.serial_weights()
    true_rt = np.full(_DAYS, _R0)
    for day, (_, r) in _EVENTS.items():
        true_rt[day:] = r
    imported = random.poisson(np.where(np.arange(_DAYS) < 36, _IMPORTS_A_DAY, 0.3))
    cases = imported.copy()
    for day in range(1, _DAYS):
        earlier = cases[day - 1 :: -1][: len(weights) - 1]
        cases[day] += random.poisson(true_rt[day] * (earlier @ weights[1 : len(earlier) + 1]))
    return Outbreak(
        cases=pd.DataFrame({"date": dates, "cases": cases, "imported": imported}),
        events=pd.DataFrame(
            {"date": dates[list(_EVENTS)], "event": [e for e, _ in _EVENTS.values()]}
        ),
        true_rt=pd.DataFrame({"date": dates, "rt": true_rt}),
    )
