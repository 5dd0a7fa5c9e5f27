"""Time warping of Greece against every series, beside the bare dtaidistance calls."""

import tracemalloc

import numpy as np
from common import seconds, shared
from dtaidistance import dtw

import epigauge as eg

places = eg.read_regions(shared("data/jhu-final/time_series_covid19_confirmed_global.csv"))
totals = {name: np.nancumsum(counts.cases) for name, counts in places.items()}


def bare():
    for other in totals.values():
        dtw.warping_path_fast(totals["Greece"], other, include_distance=True)


ours, theirs = seconds(lambda: eg.compare(places, "Greece")), seconds(bare)
print(
    f"Greece against {len(places)} series: {ours:.2f} s; bare dtaidistance {theirs:.2f} s; "
    f"{ours / theirs:.2f} times as long"
)
for size in (29, len(places)):
    some = dict(list(places.items())[:size])
    tracemalloc.start()
    eg.compare(some, places["Greece"])
    print(
        f"{size} places: {tracemalloc.get_traced_memory()[1] / 1e6:.2f} MB of Python's memory at "
        "the peak"
    )
    tracemalloc.stop()
