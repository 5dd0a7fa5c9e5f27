"""Ready-made contact matrices: a square table for each setting."""

from dataclasses import replace

import numpy as np

from epigauge.core.arrays import Floats
from epigauge.core.errors import InputError
from epigauge.core.notes import assumption, listing, quoted
from epigauge.core.survey import ALL, Matrices, Population
from epigauge.readers import words
from epigauge.readers.ages import age_range
from epigauge.readers.numbers import parse_numbers
from epigauge.readers.options import FileOptions
from epigauge.readers.table import Table

_SETTING_WORDS = {
    "home": words.vocabulary("home household house"),
    "work": words.vocabulary("work workplace office"),
    "school": words.vocabulary("school education university"),
    "leisure": words.vocabulary("leisure social"),
    "transport": words.vocabulary("transport transportation travel"),
    "other": words.vocabulary("other others otherplace"),
}


def setting_named(text: str) -> str | None:
    """The setting that a header, a value or a file's name speaks of."""
    named = [name for name, known in _SETTING_WORDS.items() if words.has(text, known)]
    return "other" if "other" in named else next(iter(named), None)


def is_matrix(table: Table) -> bool:
    """Whether a table has ages for headers, and a row for each or ages down its side as well."""
    first, *rest = table.names
    ages = [age_range(name) for name in rest if not words.is_total(name)]
    if not ages or None in ages:
        return False
    return age_range(first) is None or 1 + len(ages) - len(_without_totals(table)) in (0, 1)


def _without_totals(table: Table) -> Table:
    side, *rest = table.columns
    codes, labels = side.labels
    total = np.array([words.is_total(label) for label in labels], dtype=bool)[codes]
    columns = [side, *(column for column in rest if not words.is_total(column.name))]
    return replace(table, columns=columns).take(np.flatnonzero(~total))


def _square(table: Table, options: FileOptions) -> tuple[Floats, Floats]:
    """The rising lower limits of the age groups, and the cells in that order both ways."""
    table = _without_totals(table)
    columns = list(table.columns)
    labelled = len(columns) > len(table) or age_range(columns[0].name) is None
    side = columns.pop(0) if labelled else None
    across = [column.name for column in columns]
    down = across if side is None else [side.cell(row) for row in range(len(table))]
    lows, rows = ([(age_range(x) or [np.nan])[0] for x in each] for each in (across, down))
    if np.isnan(lows + rows).any() or len(set(lows)) < len(lows) or sorted(rows) != sorted(lows):
        raise InputError(
            f"{table.name}: a matrix needs each age group once across and once down. Across are "
            f"{listing(across, 20)}; down are {listing(map(str, down), 20)}."
        )
    values = np.column_stack(
        [parse_numbers(table, c, options, whole=False).strict() for c in columns]
    )
    for row, column in np.argwhere(~(values >= 0)):
        raise InputError(
            f"{table.name}, {table.name_rows(np.array([row]))}, column {quoted(across[column])}: "
            "every cell of a matrix needs a number of 0 or more. Write 0 for no contacts."
        )
    return np.sort(lows), values[np.argsort(rows)][:, np.argsort(lows)]


def matrices_from(
    tables: list[Table], population: Population | None, options: FileOptions
) -> Matrices:
    """Each file's name gives its setting. A total beside its parts is not added."""
    named = [table for table in tables if setting_named(table.name)]
    by_setting, limits = {}, None
    for table in named or tables:
        lows, values = _square(table, options)
        setting = setting_named(table.name) or ALL
        if setting in by_setting or (limits is not None and not np.array_equal(lows, limits)):
            raise InputError(
                f"{table.name} repeats a setting, or has other age groups. Give one file a "
                "setting, named home, work, school, leisure, transport or other."
            )
        by_setting[setting], limits = values, lows
    note = assumption(
        f"Ready-made matrices ({listing(by_setting, 6)}) were read with participants in rows. "
        "They come with no intervals."
    )
    assert limits is not None
    return Matrices(limits=limits, by_setting=by_setting, population=population, notes=(note,))
