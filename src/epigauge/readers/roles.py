"""What each column is for, told from its name and its content."""

from collections.abc import Iterable, Mapping
from typing import Any

from epigauge.core.errors import InputError
from epigauge.core.notes import Note, assumption, listing, quoted
from epigauge.readers import words
from epigauge.readers.dates import compose_dates, holds_dates
from epigauge.readers.numbers import is_numeric
from epigauge.readers.table import Column, Table

NAMEABLE = ("cases", "imported", "deaths", "recovered", "icu")
"""The measures that an option can name."""

_BOOKKEEPING = words.vocabulary("birth dob born updated update modified extracted start end")


def date_columns(table: Table) -> list[Column]:
    """The columns that hold dates."""
    return [column for column in table.columns if holds_dates(column)]


def choose_date(
    table: Table, options: Mapping[str, Any]
) -> tuple[Column, list[Column], list[Note]]:
    """The column that dates the counts, the columns that it uses up, and any note."""
    for option in ("date", "onset", "report"):
        if option in options:
            column = table.column(options[option], f"--{option}")
            return column, [column], []
    found = date_columns(table)
    composed = compose_dates(table)
    if not found:
        if composed:
            return *composed, []
        raise InputError(
            f"{table.name}: no column holds dates with a year, such as 2020-03-23 or 2020-W13. "
            f"{table.describe()} Name it with --date COLUMN, or add one."
        )
    parts = composed[1] if composed else []
    preferences = (
        lambda c: set(words.words(c.name)) <= words.DATE,
        lambda c: words.has(c.name, words.ONSET),
        lambda c: words.has(c.name, words.DATE) and not words.has(c.name, _BOOKKEEPING),
        lambda c: words.has(c.name, frozenset({"start", "starting", "beginning"})),
        lambda c: not words.has(c.name, _BOOKKEEPING),
    )
    for prefer in preferences:
        best = [column for column in found if len(found) == 1 or prefer(column)]  # type: ignore[no-untyped-call]
        if len(best) == 1:
            note = assumption(
                f"{table.name}: the dates are those of {quoted(best[0].name)} (--date)."
            )
            return best[0], [*best, *parts], [note] if len(found) > 1 else []
    raise InputError(
        f"{table.name}: {listing(quoted(c.name) for c in found)} all hold dates. "
        "Say which dates the counts with --date COLUMN."
    )


def could_be_counts(column: Column) -> bool:
    """Whether a column is numeric, and not named as an age, a code, a rate or the like."""
    other = words.PLACE | words.GROUP | words.NOT_COUNTED | words.RATE | words.YEAR | words.MONTH
    found = set(words.words(column.name))
    if found <= words.DAY | words.WEEK | {"days", "number", "no"} and found - words.COUNT:
        return False
    described = found & other and not (
        found & words.PLACE and len(found) > 1 and not found & (other - words.PLACE)
    )
    return not described and not words.is_identifier(column.name) and is_numeric(column)


def is_generic(name: str) -> bool:
    """Whether a header says only that it counts something: `n`, `value`, `new`, `total`."""
    found = set(words.words(name))
    return found <= words.FILLER and bool(
        found & (words.COUNT | words.NEW | words.RUNNING | words.TOTAL)
    )


def is_label(column: Column) -> bool:
    """Whether a column may tell rows of one date apart: a place, an age group, a type."""
    if words.has(column.name, words.PLACE | words.GROUP):
        return True
    if words.is_identifier(column.name) or words.has(
        column.name, words.REMARK - {"status", "source"}
    ):
        return False
    return not is_numeric(column) and not holds_dates(column)


def says_running(name: str) -> bool | None:
    """What a header says: running totals, new counts, or neither."""
    if words.has(name, words.RUNNING):
        return True
    if words.has(name, words.NEW):
        return False
    return True if words.has(name, words.TOTAL) else None


def rank_names(
    where: str, measure: str, names: Iterable[str], cumulative: bool | None
) -> list[str]:
    """Headers of one measure, the best first. New counts are preferred to running totals."""
    order = [True, None, False] if cumulative else [False, None, True]

    def rank(name: str) -> tuple[int, int]:
        return order.index(says_running(name)), len(words.words(name))

    ranked = sorted(names, key=rank)
    if len(ranked) > 1 and rank(ranked[0]) == rank(ranked[1]):
        raise InputError(
            f"{where}: {quoted(ranked[0])} and {quoted(ranked[1])} could both be the {measure}. "
            f"Say which with --{measure} COLUMN, or rename one."
        )
    return ranked


def measure_of_file(name: str) -> str:
    """The measure that a file's name announces; cases if it names none, or several."""
    named = [m for m in NAMEABLE if words.has(name, words.MEASURE_WORDS[m])]
    return named[0] if len(named) == 1 else "cases"


def is_line_list(table: Table, options: Mapping[str, Any]) -> bool:
    """Whether rows are cases (or counts by two dates), as opposed to counts by date."""
    if "=" in options.get("imported", "") and not table.find(options["imported"]):
        return table.find(options["imported"].partition("=")[0]) is not None
    if any(table.find(options[name]) for name in ("cases", "deaths", "icu") if name in options):
        return False
    dated = date_columns(table)
    named = [table.find(options[name]) for name in ("onset", "report") if name in options]
    if len(named) == 2 and all(named):
        return True
    if not dated and not any(named):
        return False
    others = [c for c in table.columns if c not in dated and could_be_counts(c)]
    measures = {
        words.measure_named(column.name) for column in others if column.name.lower() != "case"
    }
    if measures & {"cases", "local"} or any(is_generic(column.name) for column in others):
        return len(dated) > 1 and all(
            any(words.has(column.name, role) for column in dated)
            for role in (words.ONSET, words.REPORT)
        )
    if not others or any(named):
        return True
    codes, values = dated[0].distinct
    repeated = len(values) < len(codes)
    personal = any(words.is_identifier(name) or name.lower() == "case" for name in table.names)
    onset = any(words.has(column.name, words.ONSET) for column in dated)
    flags = all(set(map(str, column.sample())) <= {"0", "1", "0.0", "1.0"} for column in others)
    return (onset and len(dated) > 1) or (
        repeated and (personal or onset) and (flags or measures == {None})
    )
