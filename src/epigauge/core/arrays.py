"""Array types and the small numerics that several methods share."""

import datetime
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from epigauge.core.errors import InputError
from epigauge.core.notes import listing

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
DateLike: TypeAlias = str | datetime.date | np.datetime64

NO_DATE = np.datetime64("NaT", "D")

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """A read-only view of an array."""
    view = array.view()
    view.flags.writeable = False
    return view


def to_date(value: DateLike, option: str) -> np.datetime64:
    """A calendar day, from a date object or ISO text."""
    if isinstance(value, str):
        try:
            value = datetime.date.fromisoformat(value.strip())
        except ValueError:
            raise InputError(
                f'{option} is "{value}", which is not a date. Write it as 2020-03-23.'
            ) from None
    if isinstance(value, datetime.datetime):
        value = value.date()
    day: np.datetime64 = np.datetime64(value).astype("datetime64[D]")
    return day


def day_numbers(dates: Dates | np.datetime64) -> Ints:
    """Days since 1970-01-01."""
    return np.asarray(dates, dtype="datetime64[D]").view(np.int64)


def days_between(first: np.datetime64, last: np.datetime64) -> int:
    """How many days `last` is after `first`."""
    return int(day_numbers(last) - day_numbers(first))


def weekdays(dates: Dates) -> Ints:
    """0 for Monday to 6 for Sunday."""
    return (day_numbers(dates) + 3) % 7


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """The start and the (exclusive) stop of each run of True."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return edges[::2], edges[1::2]


def date_ranges(dates: Dates, mask: Bools, most: int = 5) -> str:
    """The masked days in words, with consecutive days joined: `2020-03-01 to 2020-03-04`."""
    starts, stops = runs(mask)
    spans = [
        str(dates[start]) if stop - start == 1 else f"{dates[start]} to {dates[stop - 1]}"
        for start, stop in zip(starts[:most], stops[:most], strict=True)
    ]
    return listing(spans, most, total=len(starts))


def trailing_sum(values: NDArray[Any], window: int) -> Floats:
    """The sum over the `window` days that end on each day, along the last axis."""
    values = np.asarray(values, dtype=float)
    return convolve_days(values, np.ones(window))


def centred_mean(values: Floats, window: int = 7) -> Floats:
    """The mean over `window` days around each day, of those that exist and are not NaN."""
    half = window // 2
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, half)], constant_values=np.nan)
    total = trailing_sum(np.nan_to_num(padded), window)[..., half:]
    return ratio(total, trailing_sum(~np.isnan(padded), window)[..., half:])


def convolve_days(values: Floats, weights: Floats) -> Floats:
    """Sum over s of values[..., t - s] * weights[..., s], for each day t. Leading axes broadcast.

    Summed directly, not by FFT or running totals, so that a true zero stays exactly zero.
    """
    days = values.shape[-1]
    if values.ndim == weights.ndim == 1:
        return np.convolve(values, weights)[:days]
    total = np.zeros((*np.broadcast_shapes(values.shape[:-1], weights.shape[:-1]), days))
    for lag in range(min(weights.shape[-1], days)):
        total[..., lag:] += values[..., : days - lag] * weights[..., lag, None]
    return total


def ratio(top: Any, bottom: Any, otherwise: float = np.nan) -> Floats:
    """top / bottom, and `otherwise` where bottom is not positive."""
    out = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    np.divide(top, bottom, out=out, where=np.greater(bottom, 0))
    return out


def apportion(total: float, weights: Floats) -> Floats:
    """Split a total in proportion to weights; a whole total is split into whole parts."""
    running = total * np.cumsum(weights) / weights.sum()
    running = np.floor(running + 0.5) if total == round(total) else running
    return np.asarray(np.diff(running, prepend=0.0))


def interval_levels(level: float) -> Floats:
    """The probabilities of the median and of the two ends of a central interval."""
    return np.array([0.5, (1 - level) / 2, (1 + level) / 2])


def sum_by(group: NDArray[Any], values: NDArray[Any], size: int = 0) -> Floats:
    """The sum of the values in each group, for groups numbered from 0."""
    return np.asarray(np.bincount(group, values, size), dtype=float)


def period_numbers(closes: Bools) -> Ints:
    """Each day's period, numbered from 0, given the days on which a period ends."""
    return np.asarray(np.cumsum(closes) - closes.astype(np.int64))
