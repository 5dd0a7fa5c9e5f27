"""The `epigauge` command."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import epigauge
from epigauge.cli import contacts, forecasts, linelists, reports, reproduction
from epigauge.cli.options import expand_groups
from epigauge.cli.output import say
from epigauge.core.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)

for _command in (
    reports.report,
    reports.demo,
    reproduction.counts,
    reproduction.rt,
    reproduction.r0,
    linelists.delays,
    linelists.impute,
    linelists.nowcast,
    contacts.contacts,
    contacts.measures,
    forecasts.forecast,
    forecasts.backtest,
):
    app.command()(expand_groups(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"epigauge {epigauge.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Outbreak analysis: from a file of cases to a report. Start with: epigauge demo"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input exits with 2 and a message, never a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="epigauge")
    except InputError as error:
        say(f"error: {error}", sys.stderr)
        sys.exit(2)
