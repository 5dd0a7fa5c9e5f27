"""One function that draws any result."""

import textwrap
from collections.abc import Callable
from typing import Any

from altair.utils.schemapi import debug_mode

from epigauge.charts import style
from epigauge.charts.contacts import matrix_chart, measures_chart
from epigauge.charts.counts import counts_chart
from epigauge.charts.delays import delay_chart, imputed_chart, nowcast_chart
from epigauge.charts.forecast import backtest_chart, forecast_chart
from epigauge.charts.r0 import r0_chart
from epigauge.charts.rt import lag_chart, rt_chart
from epigauge.contacts.matrix import Contacts
from epigauge.contacts.measures import Measures
from epigauge.core.counts import Counts
from epigauge.core.errors import InputError
from epigauge.core.linelist import LineList
from epigauge.delays.fit import DelayFit
from epigauge.delays.impute import Imputation
from epigauge.delays.nowcast import Nowcast
from epigauge.forecast.backtest import Backtest
from epigauge.forecast.forecast import Forecast
from epigauge.reproduction.lag import CrossCorrelation
from epigauge.reproduction.r0 import R0Result
from epigauge.reproduction.rt_result import RtResult

_CHARTS: dict[type, Callable[..., style.Chart]] = {
    Counts: counts_chart,
    LineList: lambda linelist, **options: counts_chart(linelist.counts(), **options),
    RtResult: rt_chart,
    R0Result: r0_chart,
    Contacts: matrix_chart,
    Measures: measures_chart,
    Forecast: forecast_chart,
    Backtest: backtest_chart,
    DelayFit: delay_chart,
    Imputation: imputed_chart,
    Nowcast: nowcast_chart,
    CrossCorrelation: lag_chart,
}


def plot(result: object, **options: Any) -> style.Chart:
    """An Altair chart of a result: it shows in a notebook, and `.save()` writes PNG, SVG or PDF.

    Charts over time take `events=`, from `read_events`. Counts take `measure=`, such as "deaths".
    """
    if type(result) not in _CHARTS:
        raise InputError(
            f"A {type(result).__name__} has no chart. Pass the result itself, not its table."
        )
    with debug_mode(False):
        chart = _CHARTS[type(result)](result, **options)
    key = "   ".join(
        f"({n})\u00a0{event.label}" for n, event in style.numbered(options.get("events"))
    )
    if key:
        chart.title.subtitle = textwrap.wrap(key, 120)
    return chart
