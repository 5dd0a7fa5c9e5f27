"""The renewal model's error and coverage beside weekly Cori: on simulations, and on rtestim's."""

import sys

import numpy as np
import pandas as pd
from common import shared

import epigauge as eg

DAYS = 130
DAY = np.arange(DAYS)


def true_rt(random, shape):
    if shape == "step":
        first, second = random.integers(30, 45), random.integers(75, 105)
        levels = random.uniform([1.3, 0.6, 1.0], [1.9, 0.9, 1.4])
        return levels[(first <= DAY).astype(int) + (second <= DAY)]
    if shape == "wave":
        return np.exp(
            random.uniform(0.15, 0.4)
            * np.sin(DAY * 2 * np.pi / random.uniform(45, 100) + random.uniform(0, 2))
        )
    if shape == "ramp":
        return np.interp(
            DAY,
            np.cumsum(random.integers(15, 35, 4)),
            random.uniform([1.3, 0.6, 0.7, 1], [1.8, 0.9, 1, 1.4]),
        )
    walk = np.cumsum(random.normal(0, 0.03, DAYS))
    return np.exp(walk - walk.mean() + 0.03)


def simulate(random, shape):
    """Poisson infections; then a delay, a weekday effect and negative-binomial noise."""
    mean = random.uniform(3.5, 7)
    generation, delay = (
        eg.Gamma(mean, 0.55 * mean),
        eg.Gamma(random.uniform(5, 12), random.uniform(2.5, 4.5)),
    )
    r, weights = true_rt(random, shape), generation.serial_weights()
    infections = list(np.full(50, np.exp(random.uniform(3, 6))))
    for today in r:
        infections.append(random.poisson(today * weights[1:] @ infections[: -len(weights) : -1]))
    weekday = np.exp(random.uniform(0.1, 0.3) * random.standard_normal(7))
    expected = (
        np.convolve(infections, delay.delay_weights())[50 : 50 + DAYS]
        * (weekday / weekday.mean())[DAY % 7]
    )
    size = np.exp(random.uniform(np.log(10), np.log(200)))
    return random.negative_binomial(size, size / (size + expected)), r, generation, delay


def score(cases, truth, generation, delay, days):
    """The mean absolute errors of both methods, and ours' coverage, on the days that both give."""
    counts = eg.Counts.from_daily(cases, start="2020-01-01")
    shift = 3 + round(delay.mean) if delay else 0

    def by_day(result, back):
        day = (result.table["date"] - pd.Timestamp(counts.start)).dt.days - back
        return result.table.set_index(day).reindex(days)

    ours = by_day(eg.rt(counts, generation, delay=delay), 0)
    cori = by_day(eg.rt(counts, generation, method="cori"), shift)
    both = (ours["estimate"].notna() & cori["estimate"].notna()).to_numpy()
    ours, cori, truth = ours[both], cori[both], truth[days][both]
    return {
        "ours": np.abs(ours["estimate"] - truth).mean(),
        "cori": np.abs(cori["estimate"] - truth).mean(),
        "coverage": ((ours["lower"] <= truth) & (truth <= ours["upper"])).mean(),
        "days": both.mean(),
    }


def show(name, table):
    mean = table.mean()
    print(
        f"{name}: error {mean['ours']:.3f}, {mean['ours'] / mean['cori']:.2f} of Cori's; 95% "
        f"coverage {mean['coverage']:.3f}; on {mean['days']:.0%} of days"
    )


def simulations(runs):
    random, tables = np.random.default_rng(20), {}
    for shape in ("step", "wave", "ramp", "walk"):
        tables[shape] = pd.DataFrame(
            score(*simulate(random, shape), DAY[14:-14]) for _ in range(runs)
        )
        show(f"Simulated, {shape}", tables[shape])
    show("Simulated, all", pd.concat(tables.values()))


def rtestim():
    series = pd.read_csv(shared("boards/rt/rtestim_series.csv.gz"))
    generations = pd.read_csv(shared("boards/rt/rtestim_generation.csv")).groupby("si_type")
    rows = []
    for (disease, _, _), one in series.groupby(["si_type", "dist", "scenario"]):
        generation = eg.Discrete(*generations.get_group(disease)[["day", "p"]].to_numpy().T)
        rows.append(
            score(one["incidence"], one["true_Rt"].to_numpy(), generation, None, np.arange(7, 300))
        )
    show("rtestim's sixteen series", pd.DataFrame(rows))


if __name__ == "__main__":
    simulations(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
    rtestim()
