"""The commands `delays`, `impute` and `nowcast`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from epigauge.cli import options as shared
from epigauge.cli.options import OnsetOptions, OutputOptions, set_only
from epigauge.cli.output import deliver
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
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Fit the distribution of the time between two dates."""
    from epigauge.delays.fit import fit_delays
    from epigauge.readers.linelist import read_linelist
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

    def compute() -> object:
        try:
            linelist = read_linelist(file, **columns)
        except InputError as error:
            raise InputError(
                str(error).replace("--onset", "--from").replace("--report", "--to")
            ) from None
        return fit_delays(linelist, **arguments)

    part = "table" if table == "families" else table
    deliver(
        compute,
        output,
        [file],
        part,
        lambda fit: {save: distribution_file(fit, save)} if save else {},
    )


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
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Fill in a line list's missing onsets."""
    from epigauge.delays.impute import impute as fill
    from epigauge.readers.linelist import read_linelist

    arguments = set_only(
        max_delay=max_delay, spline=spline, likelihood=likelihood, level=level, seed=seed
    )
    part = "table" if table == "list" else table.replace("-", "_")
    deliver(lambda: fill(read_linelist(file, **reading), **arguments), output, [file], part)


def nowcast(
    file: File,
    *,
    window: Annotated[int, typer.Option(help="Give sums over so many days, such as 7.")] = 1,
    start: shared.Start = None,
    end: shared.End = None,
    level: shared.Level = None,
    seed: shared.Seed = None,
    onsets: OnsetOptions,
    reading: LineListOptions,
    output: OutputOptions,
) -> None:
    """Estimate the cases that have begun but are not yet reported."""
    from epigauge.delays.nowcast import nowcast as estimate
    from epigauge.readers.linelist import read_linelist

    arguments = set_only(window=window, start=start, end=end, level=level, seed=seed, **onsets)
    deliver(lambda: estimate(read_linelist(file, **reading), **arguments), output, [file])
