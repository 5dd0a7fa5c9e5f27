"""The commands `counts`, `rt` and `r0`."""

from typing import Annotated, Any

import typer

from epigauge.cli import options as shared
from epigauge.cli.options import CurveOptions, OutputOptions, RtOptions, set_only
from epigauge.cli.output import deliver
from epigauge.core.errors import InputError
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
    events: Annotated[
        str | None, typer.Option(metavar="FILE", help="Days on which R may step.")
    ] = None,
    steps: Annotated[
        bool, typer.Option("--steps", help="Give the step in R at each event.")
    ] = False,
    estimator: RtOptions,
    onsets: CurveOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate the reproduction number on each day."""
    from epigauge.readers.events import read_events
    from epigauge.reproduction.rt import rt as estimate

    arguments = _transmission(serial_interval, disease) | shared.rt_arguments(estimator)
    arguments |= set_only(start=start, end=end, level=level, seed=seed)
    arguments["delay"] = shared.distribution(estimator.get("delay"))
    arguments["events"] = events and read_events(
        events, **set_only(date_order=reading.get("date_order"))
    )
    if steps and not events:
        raise InputError("--steps needs the events: give --events FILE.")
    deliver(
        lambda: estimate(_cases(files, reading, set_only(seed=seed, **onsets)), **arguments),
        output,
        [*files, serial_interval, events, estimator.get("delay")],
        "steps" if steps else "table",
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
    onsets: CurveOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate R0, the growth rate and the doubling time."""
    from epigauge.reproduction.r0 import r0 as estimate

    arguments = _transmission(serial_interval, disease) | set_only(
        start=start, end=end, level=level
    )

    part = "sensitivity" if sensitivity else "table"
    deliver(
        lambda: estimate(_cases(files, reading, dict(onsets)), **arguments),
        output,
        [*files, serial_interval],
        part,
    )


def _transmission(serial_interval: str | None, disease: str | None) -> dict[str, Any]:
    """The serial interval, checked before any large file is read."""
    from epigauge.core.presets import choose_serial_interval

    distribution = shared.distribution(serial_interval)
    choose_serial_interval(distribution, disease)
    return {"serial_interval": distribution, "disease": disease}


def _cases(files: list[str], reading: ReadOptions, onsets: dict[str, Any]) -> Any:
    """The counts; from a line list, with its onsets imputed and its last days nowcast."""
    from epigauge.readers.counts import read_cases

    counts, linelist = read_cases(files, reading)
    if linelist is None:
        for name in onsets.keys() - {"seed"}:
            raise InputError(
                f"--{name.replace('_', '-')} is for line lists, and these are counts. To cut the "
                "period, give --end."
            )
        return counts
    from epigauge.delays.onset_curves import complete_onsets

    return complete_onsets(linelist, **onsets)
