"""Kaloudis et al. 2020: the reproduction number in Attica, from a line list that is not public."""

import pandas as pd

import epigauge as eg
from epigauge.charts.delays import delay_by_day_chart
from epigauge.charts.rt import rt_curves
from epigauge.report.section import Figure, Fold, Grid, Section, day, span
from epigauge.studies.claims import Claim, iso, stood_in
from epigauge.studies.greece.data import SHORT_INTERVAL, TIMELINE, Data, Part
from epigauge.studies.greece.sources import LAST_DAY

_WHY = "The line list of Attica is not public."
_DATES = pd.to_datetime(
    [f"2020-{day}" for day in ("03-01", "03-15", "04-01", "04-15", "05-01", "05-15")]
)
PUBLISHED_RT = pd.DataFrame(
    {
        "Wallinga–Teunis": [2.90, 0.83, 0.64, 1.2, 0.79, 0.64],
        "Cori": [None, 1.79, 0.73, 0.75, 0.74, 0.77],
    },
    pd.Index(_DATES, name="date"),
)
"""Its tables 2 (daily) and 3 (a 7-day window)."""
_BELOW_1 = {"Wallinga–Teunis": "2020-03-15", "Cori": "2020-03-21"}
_OTHER_DELAYS = {
    "onset to death": 19.0,
    "admission to death": 16.6,
    "admission to discharge": 17.6,
    "test to death": 15.2,
}


def reproduction(data: Data) -> Part:
    """Both estimators, on Attica's reported counts."""
    path, where = data.files["greece/greece_cases_v2.csv"], ["county_normalized=ΑΤΤΙΚΗΣ"]
    counts = eg.read_counts(path, where=where, end=LAST_DAY)
    results = {
        "Wallinga–Teunis": eg.rt(counts, SHORT_INTERVAL, method="wallinga-teunis", seed=data.seed),
        "Cori": eg.rt(counts, SHORT_INTERVAL, method="cori", window=[7, 3, 14]),
    }
    lag = eg.cross_correlation(results["Wallinga–Teunis"], results["Cori"])
    found: dict[str, tuple[object, object]] = {}
    rows = []
    for name, result in results.items():
        ours = result.reliable.set_index("date").reindex(_DATES)
        for date, published in PUBLISHED_RT[name].dropna().items():
            row = ours.loc[str(date)]
            found[f"R on {iso(date)}, {name}"] = published, row["estimate"]
            rows.append(
                (
                    name,
                    str(iso(date)),
                    f"{published:.2f}",
                    span(row["estimate"], row["lower"], row["upper"]),
                )
            )
        falls = result.crossings.query("direction == 'falls below 1'")["date"]
        found[f"R first falls below 1, {name}"] = _BELOW_1[name], iso(falls.min())
    found["Days by which Cori follows Wallinga–Teunis"] = 7, lag.peak_lag
    found["Their correlation at that lag"] = 0.92, lag.table["correlation"].max()
    last = results["Cori"].reliable["date"].max()
    curves = {name: result.main for name, result in results.items()}
    section = Section(
        blocks=[
            f"{_WHY} Its reported counts stand in. They are by date of report and were updated "
            f"irregularly, so R turns later on them, and cannot be told after {day(last)}.",
            Figure(
                rt_curves(curves, results["Cori"], TIMELINE),
                "Rt on Attica's reported counts.",
                True,
            ),
            Grid(
                "Rt in Attica",
                ("Method", "Date", "Published", "On reported counts"),
                rows,
                folded=True,
            ),
            Fold(
                "Three windows, and the lag between the methods",
                [
                    Figure(eg.plot(results["Cori"]), "Cori's estimate over 3, 7 and 14 days."),
                    Figure(eg.plot(lag), lag.summary()),
                ],
            ),
        ],
        tables={
            "attica_cori": results["Cori"].table,
            "attica_wallinga_teunis": results["Wallinga–Teunis"].table,
        },
    )
    return section, stood_in(found, _WHY, "Attica's reported counts")


def line_list(data: Data) -> Part:
    """Delays and imputation, on Hong Kong's line list."""
    cases = eg.read_linelist(
        data.files["hongkong/case_data.csv"], onset="onset.date", report="confirm.date"
    )
    delays = eg.fit_delays(cases, rank="rss", likelihood="exact", truncation=False, seed=data.seed)
    filled = eg.impute(cases, likelihood="exact", seed=data.seed)
    versions = {
        "Known onsets": cases.counts(),
        "1,000 imputations": eg.complete_onsets(cases, nowcast=False, seed=data.seed),
    }
    results = {name: eg.rt(each, SHORT_INTERVAL, method="cori") for name, each in versions.items()}
    sensitivity = rt_curves(
        {name: each.main for name, each in results.items()}, results["Known onsets"]
    )
    best = delays.table.iloc[0]
    found = {
        "Best family for onset to test": ("weibull", best["family"]),
        "Mean days from onset to test": (5.6, best["mean"]),
        "Its SD": (7.4, best["sd"]),
        "Share of cases with no onset": (round(268 / 1645, 3), pd.isna(cases.onset).mean()),
    }
    section = Section(
        blocks=[
            "For the delays and the imputation, Hong Kong's line list stands in, with the paper's "
            f"own choices of likelihood and ranking. {delays.summary()}",
            Figure(eg.plot(delays), "Hong Kong: days from onset to confirmation."),
            Figure(eg.plot(filled), "Hong Kong: cases by onset, known and imputed."),
            Fold(
                "The delay by week, and what imputation does to Rt",
                [
                    Figure(delay_by_day_chart(filled), "The median delay by week and weekday."),
                    Figure(
                        sensitivity, "Cori's Rt without and with imputation, all cases as local."
                    ),
                ],
            ),
        ],
        tables={"hong_kong_delays": delays.table, "hong_kong_imputation": filled.coefficients},
    )
    claims = stood_in(found, _WHY, "Hong Kong's line list")
    return section, claims + [
        Claim(f"Mean days from {name}", mean, why=_WHY) for name, mean in _OTHER_DELAYS.items()
    ]


PARTS = {"Rt in Attica": reproduction, "delays and imputation": line_list}
