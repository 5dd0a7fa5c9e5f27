"""Rt over time, by any of the methods."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from epigauge.core import defaults
from epigauge.core.arrays import DateLike, Floats, to_date, trailing_sum
from epigauge.core.counts import Counts
from epigauge.core.distributions import DistributionLike
from epigauge.core.errors import (
    InputError,
    TooFewDataError,
    check_at_least,
    check_choice,
    check_level,
)
from epigauge.core.linelist import LineList
from epigauge.core.notes import Note, assumption, distinct, plural, warning
from epigauge.core.presets import choose_serial_interval
from epigauge.delays.onset_curves import complete_onsets
from epigauge.reproduction import cori, flags, wallinga_teunis
from epigauge.reproduction.incidence import Incidence, daily_incidence
from epigauge.reproduction.pooling import summarise_gammas
from epigauge.reproduction.renewal_equation import has_infector, infection_pressure
from epigauge.reproduction.rt_result import METHOD_NAMES, RtResult

Columns = dict[str, Any]


def rt(
    counts: Counts | LineList,
    serial_interval: DistributionLike | None = None,
    *,
    disease: str | None = None,
    method: str = defaults.RT_METHOD,
    window: int | Sequence[int] | None = None,
    prior_mean: float = defaults.PRIOR_MEAN,
    prior_sd: float = defaults.PRIOR_SD,
    si_uncertainty: tuple[float, float] | None = None,
    rolling: bool = False,
    start: DateLike | None = None,
    end: DateLike | None = None,
    level: float = defaults.LEVEL,
    seed: int = defaults.SEED,
) -> RtResult:
    """Estimate the reproduction number on each day.

    Args:
        counts: From `read_counts`; or a line list, whose missing onsets are then imputed and whose
            last days are nowcast. To choose how, pass it through `complete_onsets` first.
        serial_interval: A distribution, or text such as `gamma:4.7,2.9`.
        disease: A preset, in place of `serial_interval`.
        method: `cori` or `wallinga-teunis`.
        window: Cori's window in days (7), or several. Each is dated by its last day.
        prior_mean: The mean of Cori's gamma prior on R.
        prior_sd: Its standard deviation.
        si_uncertainty: For Cori, the standard errors of the serial interval's mean and SD.
        rolling: For Wallinga-Teunis, work on the centred 7-day mean of the cases.
        start: The first day to report. Earlier cases still count as infectors.
        end: The last day of data to use.
        level: The probability within `lower` and `upper`.
        seed: For the methods that sample.
    """
    check_choice("--method", method, METHOD_NAMES)
    check_level(level)
    check_at_least("--seed", seed, 0)
    distribution, notes = choose_serial_interval(serial_interval, disease)
    weights = distribution.serial_weights()
    counts = as_counts(counts, seed)
    counts.positions(start, end)
    counts = counts.between(None, end)
    incidence = daily_incidence(counts, weights)
    sustained, chosen = flags.sustained_from(incidence, weights)
    if method == "cori":
        _refuse_unused("wallinga-teunis", {"--rolling": rolling})
        windows = _windows(window, incidence)
        if not (0 < prior_mean < np.inf and 0 < prior_sd < np.inf):
            raise InputError("--prior-mean and --prior-sd must both be above 0.")
        drawn = weights[None]
        if si_uncertainty is not None:
            drawn = cori.draw_serial_intervals(
                distribution, si_uncertainty, len(incidence.cases), seed
            )
            notes.append(
                assumption(
                    "The serial interval's mean and SD have standard errors of "
                    f"{si_uncertainty[0]:g} and {si_uncertainty[1]:g} days, which the intervals "
                    "carry."
                )
            )
        parts = [
            _cori(
                incidence,
                weights,
                days,
                sustained,
                summarise_gammas(
                    *cori.posterior(incidence, drawn, days, prior_mean, prior_sd), level, seed
                ),
            )
            for days in windows
        ]
    else:
        _refuse_unused("cori", {"--window": window is not None, "--si-uncertainty": si_uncertainty})
        _check_days(incidence, 2, "Wallinga–Teunis")
        columns = wallinga_teunis.estimate(incidence, weights, rolling, level, seed)
        doubts = wallinga_teunis.doubts(incidence, weights, rolling, sustained)
        parts = [_rows(incidence, columns, doubts, 0, cases=incidence.cases.mean(axis=0))]
        notes += _introductions(incidence, weights)
    if start is not None:
        parts = [_from_date(part, to_date(start, "--start")) for part in parts]
    table = pd.DataFrame({name: np.concatenate([p[name] for p in parts]) for name in parts[0]})
    explained = flags.explain(parts[0]["date"], parts[0]["flag"])
    return RtResult(
        table=table,
        notes=distinct([*counts.notes, *notes, *incidence.notes, *chosen, *explained]),
        level=level,
        method=method,
        serial_interval=distribution,
        counts=counts,
        incidence=incidence,
    )


def as_counts(counts: Counts | LineList, seed: int = defaults.SEED) -> Counts:
    """Counts from what a method was given, or an error that says how to get them."""
    if isinstance(counts, LineList):
        return complete_onsets(counts, seed=seed)
    if not isinstance(counts, Counts):
        raise InputError(
            f"A {type(counts).__name__} was given where counts are needed. "
            "Pass it through epigauge.read_counts first."
        )
    return counts


def _refuse_unused(owner: str, options: dict[str, object]) -> None:
    for option in (name for name, given in options.items() if given):
        raise InputError(f"{option} belongs to --method {owner}. Leave it out, or use that method.")


def _windows(window: int | Sequence[int] | None, incidence: Incidence) -> list[int]:
    windows = np.atleast_1d(defaults.WINDOW if window is None else window).tolist()
    for days in windows or [0]:
        check_at_least("--window", days, 1)
        _check_days(incidence, days + 1, f"A {days}-day window", " or a shorter --window")
    return [int(days) for days in dict.fromkeys(windows)]


def _check_days(incidence: Incidence, needed: int, what: str, other_cure: str = "") -> None:
    if len(incidence) < needed:
        raise TooFewDataError(
            f"{what} needs {needed} days from the first case on, and there "
            f"{'is' if len(incidence) == 1 else 'are'} {len(incidence)} ({incidence.dates[0]} to "
            f"{incidence.dates[-1]}). Give more days{other_cure}."
        )


def _cori(
    incidence: Incidence, weights: Floats, window: int, sustained: int, columns: dict[str, Floats]
) -> Columns:
    pressure = infection_pressure(incidence.cases.mean(axis=0), weights)
    return _rows(
        incidence,
        columns,
        cori.doubts(incidence, weights, window, sustained),
        window,
        window=np.full(len(incidence), window),
        local_cases=trailing_sum(incidence.local.mean(axis=0) * incidence.known, window),
        pressure=trailing_sum(pressure * incidence.known, window),
    )


def _rows(
    incidence: Incidence,
    columns: dict[str, Floats],
    doubts: list[flags.Doubt],
    first: int,
    **more: Any,
) -> Columns:
    flag, withheld = flags.resolve(doubts, len(incidence))
    shown = {name: np.where(withheld, np.nan, values) for name, values in columns.items()}
    leading = {name: shown.pop(name) for name in ("estimate", "lower", "upper")}
    every = {"date": incidence.dates, **leading, "flag": flag, **shown, **more}
    return {name: values[first:] for name, values in every.items()}


def _from_date(part: Columns, start: np.datetime64) -> Columns:
    kept = part["date"] >= start
    if not kept.any():
        raise TooFewDataError(
            f"The last report is of {part['date'][-1]}, before --start {start}. Start earlier."
        )
    return {name: values[kept] for name, values in part.items()}


def _introductions(incidence: Incidence, weights: Floats) -> list[Note]:
    pressure = infection_pressure(incidence.cases.mean(axis=0), weights)
    count = (incidence.local.mean(axis=0) * ~has_infector(pressure, weights))[1:].sum()
    text = f"{plural(count, 'case')} with no possible infector, taken as an introduction."
    return [warning(text)] if count >= 0.5 else []
