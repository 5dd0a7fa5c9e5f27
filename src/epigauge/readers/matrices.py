"""Ready-made contact matrices: a square table for each setting."""

import numpy as np

from epigauge.core.errors import InputError
from epigauge.core.notes import assumption, listing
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


def matrices_from(
    tables: list[Table], population: Population | None, options: FileOptions
) -> Matrices:
    """Each file's name gives its setting. A total beside its parts is not added."""
    named = [table for table in tables if setting_named(table.name)]
    by_setting, limits = {}, None
    for table in named or tables:
        columns = table.columns[-len(table) :]
        lows = np.array([(age_range(column.name) or [np.nan])[0] for column in columns])
        values = np.column_stack(
            [parse_numbers(table, c, options, whole=False).strict() for c in columns]
        )
        setting = setting_named(table.name) or ALL
        if len(columns) < len(table.columns):
            rows = [
                (age_range(table.columns[0].cell(row)) or [np.nan])[0] for row in range(len(table))
            ]
            values = values[np.argsort(rows)] if sorted(rows) == lows.tolist() else values * np.nan
        if not (np.all(values >= 0) and np.all(np.diff(lows) > 0)):
            raise InputError(
                f"{table.name}: a matrix needs the same rising age groups across and down, and a "
                "number of 0 or more in every cell."
            )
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
