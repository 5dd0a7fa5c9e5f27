"""The commands `counts`, `rt` and `r0`."""

from typing import Annotated, Any

import typer

from epigauge.cli import options as shared
from epigauge.cli.options import OutputOptions, RtOptions, set_only
from epigauge.cli.output import deliver
from epigauge.readers.options import ReadOptions


def counts(
    files: shared.Files,
    *,
    start: shared.Start = None,
    end: shared.End = None,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Show the series as it was understood and repaired."""
    from epigauge.readers.counts import read_counts

    deliver(lambda: read_counts(files, start=start, end=end, **reading), output, files)


def rt(
    files: shared.Files,
    *,
    serial_interval: shared.SerialInterval = None,
    disease: shared.Disease = None,
    start: shared.Start = None,
    end: shared.End = None,
    level: shared.Level = None,
    seed: shared.Seed = None,
    estimator: RtOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate the reproduction number on each day."""
    from epigauge.readers.counts import read_counts
    from epigauge.reproduction.rt import rt as estimate

    arguments = _transmission(serial_interval, disease) | shared.rt_arguments(estimator)
    arguments |= set_only(start=start, end=end, level=level, seed=seed)
    deliver(
        lambda: estimate(read_counts(files, **reading), **arguments),
        output,
        [*files, serial_interval],
    )


def r0(
    files: shared.Files,
    *,
    serial_interval: shared.SerialInterval = None,
    disease: shared.Disease = None,
    start: shared.Start = None,
    end: shared.End = None,
    level: shared.Level = None,
    sensitivity: Annotated[
        bool,
        typer.Option(
            "--sensitivity", help="Give the table over nearby periods and serial intervals."
        ),
    ] = False,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate R0, the growth rate and the doubling time."""
    from epigauge.readers.counts import read_counts
    from epigauge.reproduction.r0 import r0 as estimate

    arguments = _transmission(serial_interval, disease) | set_only(
        start=start, end=end, level=level
    )

    part = "sensitivity" if sensitivity else "table"
    deliver(
        lambda: estimate(read_counts(files, **reading), **arguments),
        output,
        [*files, serial_interval],
        part,
    )


def _transmission(serial_interval: str | None, disease: str | None) -> dict[str, Any]:
    """The serial interval, checked before any large file is read."""
    from epigauge.core.presets import choose_serial_interval
    from epigauge.readers.distributions import read_distribution

    distribution = None if serial_interval is None else read_distribution(serial_interval)
    choose_serial_interval(distribution, disease)
    return {"serial_interval": distribution, "disease": disease}
