"""What the benchmarks share: the public data, a clock, and R."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SHARED = Path(os.environ.get("EPIGAUGE_DATA", Path(__file__).resolve().parents[2] / "shared"))


def shared(name):
    """A file of the public data; or stop, with the reason."""
    if not (SHARED / name).exists():
        sys.exit(f"Skipped: {name} is not in the data folder. Set EPIGAUGE_DATA to it.")
    return SHARED / name


def jhu(folder):
    """Johns Hopkins's cases, deaths and recoveries."""
    names = ("confirmed", "deaths", "recovered")
    return [shared(f"data/{folder}/time_series_covid19_{name}_global.csv") for name in names]


def seconds(work, repeats=3):
    """The shortest of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def r_seconds(package, setup, work, **frames):
    """How long R takes for `work`, without its start-up. Each frame is a variable of that name."""
    if shutil.which("Rscript") is None:
        sys.exit(f"Skipped: this needs R. On Debian: apt-get install r-cran-{package.lower()}")
    with tempfile.TemporaryDirectory() as folder:
        lines = [f"suppressMessages(library({package}))"]
        for name, frame in frames.items():
            frame.to_csv(Path(folder, f"{name}.csv"), index=False)
            lines.append(f'{name} <- read.csv("{name}.csv")')
        timed = f"system.time(suppressWarnings(suppressMessages({{{work}}})))[['elapsed']]"
        Path(folder, "run.R").write_text("\n".join([*lines, setup, f"cat('\\n', {timed})"]))
        done = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return float(done.stdout.split()[-1])


def compare(what, ours, peer, theirs):
    """Print one line of a side-by-side run."""
    print(
        f"{what}: {ours:.3g} s; {peer} {theirs:.3g} s; {theirs / ours:.3g} times as fast",
        flush=True,
    )
