# The public names. Each is imported on first use.

from .charts.plot import plot
from .contacts.matrix import Contacts, contact_matrix
from .contacts.measures import Measures, measures
from .contacts.scenarios import SCENARIOS
from .core.counts import Counts
from .core.distributions import Discrete, Distribution, Gamma, LogNormal, Weibull
from .core.errors import InputError, TooFewDataError
from .core.events import Event, Events
from .core.linelist import LineList
from .core.notes import Note
from .core.presets import DISEASES
from .core.result import Result
from .core.survey import Matrices, Population, Survey
from .delays.fit import DelayFit, fit_delays
from .delays.impute import Imputation, impute
from .delays.nowcast import Nowcast, nowcast
from .delays.onset_curves import complete_onsets
from .demo.write import write_demo
from .forecast.backtest import Backtest, backtest
from .forecast.forecast import Forecast, make_forecast
from .readers.ages import read_population
from .readers.counts import read_counts
from .readers.distributions import read_distribution
from .readers.events import read_events
from .readers.linelist import read_linelist
from .readers.regions import read_regions
from .readers.survey import read_survey
from .report.write import Report, write_report
from .reproduction.lag import CrossCorrelation, cross_correlation
from .reproduction.r0 import R0Result, r0
from .reproduction.rt import rt
from .reproduction.rt_result import RtResult
from .writers.distributions import write_distribution

__all__ = [
    "DISEASES",
    "SCENARIOS",
    "Backtest",
    "Contacts",
    "Counts",
    "CrossCorrelation",
    "DelayFit",
    "Discrete",
    "Distribution",
    "Event",
    "Events",
    "Forecast",
    "Gamma",
    "Imputation",
    "InputError",
    "LineList",
    "LogNormal",
    "Matrices",
    "Measures",
    "Note",
    "Nowcast",
    "Population",
    "R0Result",
    "Report",
    "Result",
    "RtResult",
    "Survey",
    "TooFewDataError",
    "Weibull",
    "backtest",
    "complete_onsets",
    "contact_matrix",
    "cross_correlation",
    "fit_delays",
    "impute",
    "make_forecast",
    "measures",
    "nowcast",
    "plot",
    "r0",
    "read_counts",
    "read_distribution",
    "read_events",
    "read_linelist",
    "read_population",
    "read_regions",
    "read_survey",
    "rt",
    "write_demo",
    "write_distribution",
    "write_report",
]

__version__: str
