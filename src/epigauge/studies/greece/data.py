"""The data and results that several parts of the study share. Each is made once."""

import datetime
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import epigauge as eg
from epigauge.report.section import Section
from epigauge.studies.claims import Claim
from epigauge.studies.files import Files
from epigauge.studies.greece.sources import PUBLISHED

Part = tuple[Section, list[Claim]]
SYPSA, KALOUDIS, GEORGIOU = "Sypsa et al.", "Kaloudis et al.", "Georgiou"
PEOPLE = 10_724_599
"""Georgiou's population."""
SHORT_INTERVAL = eg.LogNormal(4.7, 2.9)
TEST_TO_DEATH = eg.Gamma(15.2, 12.6)
"""The mean and SD in Kaloudis et al."""
_SEIR_DRAWS = 5000

# From Sypsa et al., appendix table 1; the end of the lockdown is from Georgiou.
_MEASURES = {
    (2, 27): "Carnivals are banned",
    (3, 11): "Schools and universities close",
    (3, 14): "Shopping centres, bars and restaurants close",
    (3, 18): "Private enterprises close",
    (3, 23): "Lockdown",
    (5, 4): "The lockdown begins to lift",
}
TIMELINE = eg.Events(tuple(eg.Event(datetime.date(2020, *d), t) for d, t in _MEASURES.items()))


@dataclass
class Data:
    """A property raises `NeedsInputError` if its files cannot be had."""

    files: Files
    seed: int

    def starting(self, prefix: str) -> list[Path]:
        """The files whose names start so."""
        return [self.files[name] for name in PUBLISHED if name.startswith(prefix)]

    @cached_property
    def series(self) -> list[Path]:
        """Cases, deaths and recoveries of every country, as they stood on 4 May 2020."""
        return self.starting("jhu-2020-05-04/time_series")

    @cached_property
    def greece(self) -> eg.Counts:
        """Greece's, from its first case."""
        return eg.read_counts(self.series, region="Greece").since_first()

    @cached_property
    def populations(self) -> dict[str, float]:
        """People by place."""
        return eg.read_place_populations(self.starting("jhu-2020-05-04/UID")[0])

    @cached_property
    def later(self) -> eg.Counts:
        """Greece's cases and deaths to the end of August, as they were finally recorded."""
        whole = eg.read_counts(self.starting("jhu-final/"), region="Greece")
        return whole.as_of("2020-08-31").since_first()

    @cached_property
    def seir(self) -> eg.Simulation:
        """Sypsa et al.'s model, which is the example that ships."""
        return eg.simulate(tomllib.loads(eg.example_model()), draws=_SEIR_DRAWS, seed=self.seed)

    def seir_with(self, changes: dict[str, object]) -> eg.Simulation:
        """A variant of that model, without its scenarios."""
        model = self.seir.model.changed(changes | {"scenarios": {}})
        return eg.simulate(model, draws=_SEIR_DRAWS, seed=self.seed)

    @cached_property
    def short_seir(self) -> eg.Simulation:
        """Its variant with the short serial interval."""
        return self.seir_with(
            {"r0": "normal:1.85,0.1556", "symptomatic_days": 1.5, "asymptomatic_days": 3}
        )

    @cached_property
    def seiqrdp(self) -> eg.SeiqrdpFit:
        """Georgiou's model. Its table of R0 holds only if day 0 is 14 March."""
        return eg.fit_seiqrdp(self.greece, population=PEOPLE, start="2020-03-14", seed=self.seed)

    @cached_property
    def gompertz(self) -> eg.GrowthFit:
        """Georgiou's curve."""
        return eg.fit_growth(self.greece, seed=self.seed)
