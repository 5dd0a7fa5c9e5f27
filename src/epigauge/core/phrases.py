"""Numbers and dates as they are written in sentences."""

import numpy as np
import pandas as pd

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def long_date(date: np.datetime64 | pd.Timestamp) -> str:
    """`5 April 2020`, whatever the locale."""
    day = pd.Timestamp(date)
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def per_cent(level: float) -> str:
    """`95%`, `97.5%`."""
    return f"{100 * level:g}%"


def with_interval(
    estimate: float, lower: float, upper: float, level: float, digits: int = 2
) -> str:
    """`1.20 (95% interval 1.05 to 1.36)`; the estimate alone if there is no interval."""
    if not lower < upper:
        return f"{estimate:,.{digits}f}"
    return (
        f"{estimate:,.{digits}f} ({per_cent(level)} interval "
        f"{lower:,.{digits}f} to {upper:,.{digits}f})"
    )


def chance(probability: float) -> str:
    """A probability in per cent that never claims certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"
