"""Every measure of severity that the inputs allow, in one table."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from epigauge.core import defaults
from epigauge.core.arrays import DateLike, Floats, ratio
from epigauge.core.by_age import ByAge
from epigauge.core.counts import Counts
from epigauge.core.distributions import DistributionLike, as_distribution
from epigauge.core.errors import (
    InputError,
    TooFewDataError,
    check_at_least,
    check_level,
    check_positive,
)
from epigauge.core.infections import Infections
from epigauge.core.intervals import COLUMNS, median_and_interval
from epigauge.core.notes import Note, assumption, distinct, warning
from epigauge.core.phrases import long_date, per_cent
from epigauge.core.result import Result
from epigauge.core.survey import FatalityByAge, Population
from epigauge.severity.case_fatality import CONFLICT, EXCESS, outcome_weights, ratios_over_time
from epigauge.severity.infection_fatality import modelled_ifr, predicted_deaths, standardised_ifr
from epigauge.severity.mortality import per_million

NO_DELAY = "needs --delay"
_DOUBTS = {
    CONFLICT: "There are more deaths than the delay allows so soon after these cases: the delay "
    "conflicts with the data. It is too long, or earlier cases are missing.",
    EXCESS: "There are more deaths than cases, so there is no case fatality ratio. Check "
    "--cases and --deaths.",
}


class Modelled(Protocol):
    """A simulation or a fit."""

    @property
    def infections(self) -> Infections:
        """Its infections."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Severity(Result):
    """A row for each measure, as a fraction; `under_reporting` is infections for each case.

    Attributes:
        over_time: The case fatality ratios on each day.
        deaths: With a model, the deaths a day that its infections predict, and those observed.
    """

    counts: Counts
    over_time: pd.DataFrame
    deaths: pd.DataFrame

    def summary(self) -> str:
        rows = self.table.dropna(subset="estimate").set_index("measure").to_dict("index")

        def share(name: str) -> str:
            estimate, lower, upper = (f"{100 * rows[name][c]:#.3g}".rstrip(".") for c in COLUMNS)
            ends = f" ({per_cent(self.level)} interval {lower}% to {upper}%)"
            return f"{estimate}%{ends if lower != 'nan' else ''}"

        texts = {
            "cfr_naive": f"By {long_date(self.over_time['date'].max())}, {{}} of cases had died.",
            "cfr_corrected": "Allowing for outcomes still to come, it is {}.",
            "ifr": "Of the model's infections, {} were fatal.",
            "ifr_standardised": "At this population's ages, {} of infections would be fatal.",
        }
        if "cfr_corrected" in rows and rows["cfr_corrected"]["flag"]:
            texts["cfr_corrected"] = "The delay conflicts with the data, so that is not corrected."
        said = [text.format(share(name)) for name, text in texts.items() if name in rows]
        return " ".join(said) or "These data give no fatality ratio."


def estimate_severity(
    counts: Counts,
    delay: DistributionLike | None = None,
    *,
    density: bool = False,
    window: int = 28,
    model: Modelled | None = None,
    lag: int | None = None,
    ifr_by_age: FatalityByAge | None = None,
    susceptibility: ByAge | None = None,
    population: Population | float | None = None,
    reference: float | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    level: float = defaults.LEVEL,
    seed: int = defaults.SEED,
) -> Severity:
    """Fatality ratios, under-reporting and deaths per million.

    Args:
        counts: With cases and deaths.
        delay: From a case's date to death. Without it there is only the naive ratio.
        density: Take the delay's density at whole days, as the R package cfr does.
        window: The days that `cfr_recent` is over.
        model: From `simulate` or `fit_seir`, for the IFR.
        lag: With a model, the days from infection to death; by default its own.
        ifr_by_age: From `read_ifr_by_age`, for the standardised IFR.
        susceptibility: Relative, by age, for that too.
        population: A number, or people by age.
        reference: The true fatality ratio, for under-reporting; by default the standardised IFR.
        start: The first day whose deaths count. Earlier cases still add their later outcomes.
        end: The last day.
        level: The probability within `lower` and `upper`.
        seed: For the modelled IFR.
    """
    check_level(level)
    check_at_least("--window", window, 1)
    check_at_least("--seed", seed, 0)
    counts = counts.between(None, end)
    given = None if delay is None else as_distribution(delay)
    weights = None if given is None else outcome_weights(given, density)
    over_time = ratios_over_time(counts, weights, window, level, start)
    if over_time.empty:
        raise TooFewDataError("No day has both cases so far and a report of deaths.")
    last = over_time.groupby("measure", sort=False).tail(1).set_index("measure")
    rows: dict[Any, Any] = last[[*COLUMNS, "flag"]].to_dict("index")
    rows.setdefault("cfr_corrected", _row([np.nan] * 3, NO_DELAY))
    notes = [*counts.notes, *_notes(counts, last, None if given is None else str(given))]
    standard = None
    if ifr_by_age is not None:
        by_age = population if isinstance(population, Population) else None
        standard = standardised_ifr(ifr_by_age, by_age, susceptibility=susceptibility)
        rows["ifr_standardised"], population = _row(standard), population or ifr_by_age.population
        notes += ifr_by_age.notes
    deaths = pd.DataFrame(columns=["date", "observed", *COLUMNS])
    if model is not None:
        lag = model.infections.days_to_death if lag is None else lag
        if lag is None:
            raise InputError("An IFR from a model needs the days from infection to death: --lag N.")
        check_at_least("--lag", lag, 0)
        draws, day = modelled_ifr(counts, model.infections, lag, seed)
        rows["ifr"] = _row(list(median_and_interval(draws, level).values()))
        if rows["ifr"]["estimate"] > 1:
            raise InputError("The model has fewer infections than there were deaths. Check it.")
        notes.append(assumption(f"The IFR is the deaths by {day} over infections by {day - lag}."))
        used = rows.get("ifr_standardised", rows["ifr"])["estimate"]
        deaths = predicted_deaths(counts, model.infections, used, lag, level)
    if reference is not None or standard is not None:
        rows["under_reporting"], said = _under_reporting(rows, reference, standard)
        notes += said
    if population is not None:
        check_positive("--population", float(population))
        died = float(last["deaths"].iloc[0])
        rows["deaths_per_million"] = _row(per_million(died, float(population), level))
    return Severity(
        table=pd.DataFrame([{"measure": name, **row} for name, row in rows.items()]),
        notes=distinct(notes),
        level=level,
        counts=counts,
        over_time=over_time,
        deaths=deaths,
    )


def _row(values: Any, flag: str = "") -> dict[str, Any]:
    return {**dict(zip(COLUMNS, map(float, values), strict=True)), "flag": flag}


def _notes(counts: Counts, last: pd.DataFrame, delay: str | None) -> list[Note]:
    notes = [
        assumption(f"The time from case to death is {delay}.")
        if delay
        else warning(
            "With no time from case to death there is only the naive ratio, which is too low "
            "while recent cases may still die."
        )
    ]
    notes += [warning(text) for flag, text in _DOUBTS.items() if flag in set(last["flag"][:2])]
    cases = counts["cases"]
    undated = counts.earlier.get("cases", 0) + np.nansum(cases.values[~cases.known])
    if undated > 0.05 * np.nansum(cases.values):
        notes.append(
            warning(
                f"{undated:,.0f} cases came before the data begin, on unknown days, and some of "
                "their deaths are counted here. Give the whole series, with --start."
            )
        )
    return notes


def _under_reporting(
    rows: dict[str, Any], reference: float | None, standard: Floats | None
) -> tuple[dict[str, Any], list[Note]]:
    """The ratio seen over the true one. The bounds pair each end with the other's opposite."""
    true = standard if reference is None and standard is not None else np.full(3, reference, float)
    if not 0 < true[0] <= 1:
        raise InputError(f"--reference is {true[0]:g}. Give a fraction: 0.01 for 1%.")
    naive = rows["cfr_corrected"]["flag"] == NO_DELAY
    seen = rows["cfr_naive" if naive else "cfr_corrected"]
    factor = ratio([seen[c] for c in COLUMNS], np.where(np.isnan(true), true[0], true)[[0, 2, 1]])
    note = assumption(
        f"Under-reporting takes the true fatality ratio as {true[0]:.2%}, and every death as known."
    )
    below = "ratio is below the reference" if factor[2] < 1 else ""
    return _row(factor, seen["flag"] or below or "from the naive ratio" * naive), [note]
