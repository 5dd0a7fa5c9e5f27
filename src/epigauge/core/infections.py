"""What a model of transmission hands to the measures of severity."""

from dataclasses import dataclass

import numpy as np

from epigauge.core.arrays import Dates, Floats


@dataclass(frozen=True, eq=False)
class Infections:
    """The running total of infections on consecutive days, a row for each draw.

    `days_to_death` is the mean time from infection to death, if the model has one.
    """

    start: np.datetime64
    totals: Floats
    days_to_death: int | None = None

    @property
    def dates(self) -> Dates:
        """Every day from the first to the last."""
        return self.start + np.arange(self.totals.shape[1])

    def on(self, dates: Dates) -> Floats:
        """The totals on these dates: none before the first day, and NaN after the last."""
        padded = np.pad(self.totals, [(0, 0), (1, 1)], constant_values=[(0, 0), (0, np.nan)])
        return padded[:, np.clip((dates - self.start).astype(int) + 1, 0, padded.shape[1] - 1)]
