"""The commands `counts`, `rt` and `r0`."""

from typing import Annotated, Any

import typer

from epigauge.cli import options as shared
from epigauge.cli.groups import GroupOptions, Task, run_task
from epigauge.cli.options import CurveOptions, OutputOptions, RtOptions, set_only
from epigauge.core.errors import InputError
from epigauge.readers.options import ReadOptions


def counts(
    files: shared.Files,
    *,
    start: shared.Start = None,
    end: shared.End = None,
    groups: GroupOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Show the series as it was understood and repaired."""
    run_task(Task(None, takes="counts", period=(start, end)), files, reading, groups, output)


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
    groups: GroupOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate the reproduction number on each day."""
    arguments = _transmission(serial_interval, disease) | shared.rt_arguments(estimator)
    arguments |= set_only(start=start, end=end, level=level, seed=seed)
    arguments["delay"] = shared.distribution(estimator.get("delay"))
    arguments["events"] = shared.events(events, reading)
    if steps and not events:
        raise InputError("--steps needs the events: give --events FILE.")
    task = Task("rt", arguments, "onsets", onsets=set_only(seed=seed, **onsets))
    others = [serial_interval, events, estimator.get("delay")]
    run_task(task, files, reading, groups, output, "steps" if steps else "table", others)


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
    groups: GroupOptions,
    reading: ReadOptions,
    output: OutputOptions,
) -> None:
    """Estimate R0, the growth rate and the doubling time."""
    arguments = _transmission(serial_interval, disease) | set_only(
        start=start, end=end, level=level
    )
    task, part = (
        Task("r0", arguments, "onsets", onsets=onsets),
        "sensitivity" if sensitivity else "table",
    )
    run_task(task, files, reading, groups, output, part, [serial_interval])


def _transmission(serial_interval: str | None, disease: str | None) -> dict[str, Any]:
    """The serial interval, checked before any large file is read."""
    from epigauge.core.presets import choose_serial_interval

    distribution = shared.distribution(serial_interval)
    choose_serial_interval(distribution, disease)
    return {"serial_interval": distribution, "disease": disease}
