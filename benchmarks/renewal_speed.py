"""The renewal model's time beside EpiEstim's plain Cori; and its results on all of jhu-final."""

import time
from collections import Counter

import numpy as np
import pandas as pd
from common import r_seconds, seconds, shared

import epigauge as eg

PATH = "data/jhu-final/time_series_covid19_confirmed_global.csv"
INTERVAL, DELAY = eg.LogNormal(4.7, 2.9, maximum=20), eg.Gamma(9, 4)


def speed():
    counts = eg.read_counts(shared(PATH), region="Korea, South")
    wave = np.random.default_rng(1).poisson(np.exp(5 + np.sin(np.arange(1300) / 15)))

    def time_for(counts):
        return seconds(lambda: eg.rt(counts, INTERVAL, delay=DELAY), 5)

    short, long = (
        time_for(eg.Counts.from_daily(wave[:n], start="2020-01-01")) for n in (130, 1300)
    )
    print(f"130 days: {short:.3f} s; ten times the days takes {long / short:.1f} times as long")
    theirs = r_seconds(
        "EpiEstim",
        "config <- make_config(list(si_distr = si$w))",
        "for (i in 1:10) estimate_R(cases$I, method = 'non_parametric_si', config = config)",
        cases=pd.DataFrame({"I": counts.cases}),
        si=pd.DataFrame({"w": INTERVAL.serial_weights()}),
    )
    ours = time_for(counts)
    print(
        f"{len(counts):,} days: {ours:.2f} s; EpiEstim {theirs / 10:.2f} s; "
        f"{10 * ours / theirs:.2f} times as long"
    )


def every_series():
    outcomes, start = Counter(), time.perf_counter()
    for counts in eg.read_regions(shared(PATH)).values():
        for name, method in (
            ("Rt", lambda c: eg.rt(c, INTERVAL, delay=DELAY)),
            ("forecast", eg.make_forecast),
        ):
            try:
                table = method(counts).table
            except eg.TooFewDataError:
                outcomes[name, "a stated reason"] += 1
                continue
            finite = np.isfinite(table[["estimate", "lower", "upper"]]).all(axis=1)
            outcomes[
                name, "finite or flagged" if (finite | (table["flag"] != "")).all() else "FAULT"
            ] += 1
    print(f"jhu-final, in {time.perf_counter() - start:.0f} s: {dict(outcomes)}")


if __name__ == "__main__":
    speed()
    every_series()
