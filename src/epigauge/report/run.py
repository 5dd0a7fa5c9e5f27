"""The inputs of one report, and the results that several sections share. Each is made once."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from epigauge.contacts.matrix import Contacts
from epigauge.core.counts import Counts
from epigauge.core.distributions import Distribution
from epigauge.core.errors import TooFewDataError, check_level
from epigauge.core.events import Events
from epigauge.core.linelist import LineList
from epigauge.core.presets import DISEASES, choose_serial_interval
from epigauge.delays.onset_curves import OnsetCurves, complete_onsets, onset_curves, to_counts
from epigauge.readers.counts import read_cases
from epigauge.readers.dates import parse_dates
from epigauge.readers.distributions import read_distribution
from epigauge.readers.events import read_events
from epigauge.readers.numbers import parse_numbers
from epigauge.readers.options import SurveyOptions
from epigauge.readers.sources import Source, read_table
from epigauge.report.section import NeedsInputError
from epigauge.report.settings import Analysis
from epigauge.reproduction.rt import OWN_OPTIONS, rt
from epigauge.reproduction.rt_result import RtResult


class Run:
    """A property raises `NeedsInputError` if the inputs do not hold what it needs."""

    def __init__(
        self,
        settings: Analysis,
        sources: Sequence[Source],
        given: Mapping[str, Distribution],
    ) -> None:
        check_level(settings.level)
        self.settings = settings
        named = {"serial_interval": settings.serial_interval, "delay": settings.rt.delay}
        self._serial_interval, self._delay = (
            None if text is None else given.get(name) or read_distribution(text)
            for name, text in named.items()
        )
        if self.has_serial_interval:
            choose_serial_interval(self._serial_interval, settings.disease)
        self._surveys = [
            s for s in sources if isinstance(s, str | os.PathLike) and Path(s).is_dir()
        ]
        self._tables = [
            read_table(s, settings.read) for s in sources if not any(s is d for d in self._surveys)
        ]
        self._counts: Counts | None = None
        self.linelist: LineList | None = None
        if self._tables:
            self._counts, self.linelist = read_cases(self._tables, settings.read)
        order: Any = {key: settings.read[key] for key in ("date_order",) if key in settings.read}
        self.events = read_events(settings.events, **order) if settings.events else Events()
        self._estimates: dict[tuple[str, Counts], RtResult] = {}

    @property
    def has_counts(self) -> bool:
        """Whether there is more than a survey."""
        return self._counts is not None

    @property
    def all_counts(self) -> Counts:
        """The counts, before `start` and `end` are applied."""
        if self._counts is None:
            raise NeedsInputError("Add a file of cases.")
        return self._counts

    @cached_property
    def counts(self) -> Counts:
        """The counts of the report's period."""
        return self.all_counts.between(self.settings.start, self.settings.end)

    @cached_property
    def contacts(self) -> Contacts:
        """The survey's matrices. With no counts beside it, the options for reading are its own."""
        settings = self.settings
        if not self._surveys:
            raise NeedsInputError("Add the folder of a contact survey.")
        shared: Any = (
            {}
            if self.has_counts
            else {k: v for k, v in settings.read.items() if k in SurveyOptions.__annotations__}
        )
        return settings.contacts.matrices(
            self._surveys, shared | settings.survey, settings.level, settings.seed
        )

    @property
    def transmission(self) -> dict[str, Any]:
        """The arguments that every estimate of R takes."""
        if "cases" not in self.counts:
            raise NeedsInputError("Add a file of cases.")
        if not self.has_serial_interval:
            raise NeedsInputError(
                "Give the serial interval with --serial-interval gamma:MEAN,SD, or a preset with "
                f"--disease ({', '.join(DISEASES)})."
            )
        return {
            "serial_interval": self._serial_interval,
            "disease": self.settings.disease,
            "level": self.settings.level,
        }

    @property
    def has_serial_interval(self) -> bool:
        """Whether R can be estimated."""
        return self._serial_interval is not None or self.settings.disease is not None

    @property
    def dated_list(self) -> LineList:
        """The line list, if it has both dates."""
        if self.linelist is None or not self.linelist.cells.paired.any():
            raise NeedsInputError("Give a line list with dates of onset and of report.")
        return self.linelist

    @cached_property
    def curves(self) -> OnsetCurves:
        """The line list's imputed and nowcast curves."""
        return onset_curves(
            self.dated_list, seed=self.settings.seed, **self.settings.onsets.model_dump()
        )

    @cached_property
    def cases(self) -> Counts:
        """The counts that R is estimated from."""
        if self.linelist is None:
            return self.all_counts
        try:
            return to_counts(self.curves, self.linelist, self.settings.seed)
        except (NeedsInputError, TooFewDataError):
            return complete_onsets(
                self.linelist, seed=self.settings.seed, **self.settings.onsets.model_dump()
            )

    @cached_property
    def reported(self) -> Counts:
        """The counts by date of report, as they stood at the end of the period."""
        counts, end = self.all_counts, self.settings.onsets.as_of or self.settings.end
        if self.linelist is not None:
            counts = read_cases(self._tables, self.settings.read, by_report=True)[0]
        return counts if end is None else counts.as_of(end)

    def rt(self, method: str | None = None, counts: Counts | None = None) -> RtResult:
        """Rt by the chosen method, or by another; of the cases, or of other counts."""
        settings, transmission = self.settings, self.transmission
        key = method or settings.rt.method, self.cases if counts is None else counts
        if key not in self._estimates:
            options = settings.rt.model_dump() | {"delay": self._delay, "events": self.events}
            own: dict[str, Any] = {name: options[name] for name in OWN_OPTIONS.get(key[0], ())}
            self._estimates[key] = rt(
                key[1],
                method=key[0],
                start=settings.start,
                end=settings.end,
                seed=settings.seed,
                **transmission,
                **own,
            )
        return self._estimates[key]

    @cached_property
    def truth(self) -> pd.DataFrame | None:
        """The true Rt of a simulated outbreak."""
        if self.settings.true_rt is None:
            return None
        table = read_table(self.settings.true_rt)
        (dates,) = parse_dates(table, [table.column("date", "true_rt")], {})
        values = parse_numbers(table, table.column("rt", "true_rt"), {}, whole=False).strict()
        return pd.DataFrame({"date": dates.dates, "rt": values})
