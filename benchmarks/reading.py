"""A simulated line list of 10 million rows, beside pyarrow. Each read is a new Linux process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

READ = """
import re, sys, time, pyarrow.csv
from epigauge import read_counts
start = time.perf_counter()
{}(sys.argv[1])
print(time.perf_counter() - start)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write(path, rows):
    random = np.random.default_rng(1)
    onset = np.datetime64("2020-03-01") + random.integers(0, 1000, rows)
    number = pa.array(random.permutation(rows)).cast(pa.string())
    table = {
        "id": pc.binary_join_element_wise("C", number, ""),
        "onset": pa.array(onset, mask=random.random(rows) < 0.3),
        "report": onset + random.poisson(5, rows),
        "age": random.integers(0, 100, rows),
        "sex": pa.array(["F", "M"]).take(random.integers(0, 2, rows)),
        "region": pa.array([f"Region {i}" for i in range(50)]).take(random.integers(0, 50, rows)),
    }
    pyarrow.csv.write_csv(pa.table(table), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def measure(reader, path):
    """The least seconds, and the peak gigabytes, of three runs."""
    command = [sys.executable, "-c", READ.format(reader), path]
    runs = np.array([subprocess.check_output(command).split() for _ in range(3)], dtype=float)
    return runs[:, 0].min(), runs[:, 1].max() * 1024 / 1e9


if __name__ == "__main__":
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000_000, 10_000_000):
            path = Path(folder, "list.csv")
            write(path, rows)
            ours, memory = measure("read_counts", path)
            theirs, _ = measure("pyarrow.csv.read_csv", path)
            times.append(ours)
            print(
                f"{rows:,} rows ({path.stat().st_size / 1e6:.0f} MB): {ours:.2f} s in "
                f"{memory:.2f} GB; pyarrow {theirs:.2f} s; {ours / theirs:.2f} times as long"
            )
    print(f"Ten times the rows takes {times[1] / times[0]:.1f} times as long")
