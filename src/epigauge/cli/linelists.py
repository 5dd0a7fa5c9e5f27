"""The commands `delays`, `impute` and `nowcast`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from epigauge.cli import options as shared
from epigauge.cli.groups import GroupOptions, Task, run_task
from epigauge.cli.options import OnsetOptions, OutputOptions, set_only
from epigauge.core.errors import InputError
from epigauge.readers.options import LineListOptions

File = Annotated[str, typer.Argument(metavar="LIST", help="A line list; - reads standard input.")]
Likelihood = Annotated[
    Literal["censored", "exact"],
    typer.Option(help="A whole day as an interval; or as exact, with 0 moved to 0.5."),
]


def delays(
    file: File,
    *,
    first: Annotated[
        str | None, typer.Option("--from", metavar="COL", help="The earlier date.")
    ] = None,
    second: Annotated[
        str | None, typer.Option("--to", metavar="COL", help="The later date.")
    ] = None,
    family: Annotated[
        str | None, typer.Option(metavar="NAME,…", help="Fit only these families.")
    ] = None,
    rank: Annotated[Literal["aic", "rss"], typer.Option(help="What decides the best.")] = "aic",
    likelihood: Likelihood = "censored",
    truncation: Annotated[
        bool, typer.Option(help="Correct for long delays that have not yet ended.")
    ] = True,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="When the list was made.")
    ] = None,
    negative: Annotated[
        Literal["auto", "keep", "drop"], typer.Option(help="Negative delays.")
    ] = "auto",
    draws: Annotated[int | None, typer.Option(help="Bootstrap samples (1000).")] = None,
    table: Annotated[
        Literal["families", "parameters", "histogram"], typer.Option(help="Which table to give.")
    ] = "families",
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="Save the best fit, for other commands."),
    ] = None,
    level: shared.Level = None,
    seed: shared.Seed = None,
    groups: GroupOptions,
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Fit the distribution of the time between two dates."""
    from epigauge.writers.distributions import distribution_file

    columns: Any = {**reading, **set_only(onset=first, report=second)}
    arguments = set_only(
        families=family and [name.strip().lower() for name in family.split(",")],
        rank=rank,
        likelihood=likelihood,
        truncation=truncation,
        as_of=as_of,
        negative=negative,
        draws=draws,
        level=level,
        seed=seed,
    )
    task, part = Task("fit_delays", arguments, "list"), shared.part(table, "families")
    saved = None if save is None else lambda fit: {save: distribution_file(fit, save)}
    try:
        run_task(task, [file], columns, groups, output, part, more_files=saved)
    except InputError as error:
        raise InputError(
            str(error).replace("--onset", "--from").replace("--report", "--to")
        ) from None


def impute(
    file: File,
    *,
    max_delay: Annotated[
        int | None, typer.Option(help="The longest delay to fit or impute, in days.")
    ] = None,
    spline: Annotated[
        bool, typer.Option("--spline/--linear", help="How the delay changes by week.")
    ] = True,
    likelihood: Likelihood = "censored",
    table: Annotated[
        Literal["list", "coefficients", "fit", "by-day", "curve"],
        typer.Option(help="Which table to give."),
    ] = "list",
    level: shared.Level = None,
    seed: shared.Seed = None,
    groups: GroupOptions,
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Fill in a line list's missing onsets."""
    arguments = set_only(
        max_delay=max_delay, spline=spline, likelihood=likelihood, level=level, seed=seed
    )
    run_task(
        Task("impute", arguments, "list"),
        [file],
        reading,
        groups,
        output,
        shared.part(table, "list"),
    )


def nowcast(
    file: File,
    *,
    window: Annotated[int, typer.Option(help="Give sums over so many days, such as 7.")] = 1,
    start: shared.Start = None,
    end: shared.End = None,
    level: shared.Level = None,
    seed: shared.Seed = None,
    onsets: OnsetOptions,
    groups: GroupOptions,
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Estimate the cases that have begun but are not yet reported."""
    arguments = set_only(window=window, start=start, end=end, level=level, seed=seed, **onsets)
    run_task(Task("nowcast", arguments, "list"), [file], reading, groups, output)
