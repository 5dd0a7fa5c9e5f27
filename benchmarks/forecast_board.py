"""The forecast on the European hub's vintages, with default settings, beside the hub's models."""

import pandas as pd
from common import shared

import epigauge as eg
from epigauge.forecast.scores import score

KEYS = ["target", "location", "forecast_date", "horizon"]


def our_scores(targets):
    vintages = pd.read_csv(shared("boards/forecast/vintages.csv.gz"))
    observed = targets.set_index(KEYS)["observed"].to_dict()
    for (location, today), vintage in vintages.groupby(["location", "forecast_date"]):
        counts = eg.read_counts(vintage[["date", "cases", "deaths"]])
        for target in ("cases", "deaths"):
            if not any((target, location, today, week) in observed for week in range(1, 5)):
                continue
            quantiles = eg.make_forecast(counts, target=target, as_of=today).hubverse
            for horizon, rows in quantiles.groupby("horizon"):
                if (key := (target, location, today, horizon)) in observed:
                    scores = score(rows["value"].to_numpy(), observed[key])
                    yield dict(zip(KEYS, key, strict=True)) | scores | {"model": "epigauge"}


if __name__ == "__main__":
    hub = pd.read_csv(shared("boards/forecast/scores.csv.gz")).rename(
        columns={"cov95": "coverage_95"}
    )
    scores = pd.concat([hub, pd.DataFrame(our_scores(hub[hub["model"] == "baseline"]))])
    for weeks in ([1, 2], [3, 4]):
        grouped = scores[scores["horizon"].isin(weeks)].groupby(["target", "model"])
        table = grouped[["wis_log", "wis", "coverage_95"]].mean()
        table[["wis_log", "wis"]] /= table[["wis_log", "wis"]].xs("baseline", level="model")
        print(f"Horizons {weeks}, over the baseline's\n{table.assign(n=grouped.size()).round(3)}\n")
