"""Populations by place, and the population of one place however it is given."""

import re
from typing import Unpack

import numpy as np

from epigauge.core.errors import InputError, check_positive
from epigauge.core.places import People
from epigauge.readers import words
from epigauge.readers.ages import AGE, PEOPLE, parse_people, read_population
from epigauge.readers.numbers import is_numeric
from epigauge.readers.options import FileOptions, checked
from epigauge.readers.sources import Source, read_table

_CODE = words.vocabulary("iso code id uid fips")


def read_place_populations(source: Source, **options: Unpack[FileOptions]) -> dict[str, float]:
    """Read a table of place and population, such as the Johns Hopkins look-up table."""
    settings = checked(options, FileOptions)
    table = read_table(source, settings)
    numeric = [c for c in table.columns if is_numeric(c)]
    named = [c for c in numeric if words.has(c.name, PEOPLE)] or numeric
    named = [c for c in named if words.words(c.name) == ("population",)] or named
    texts = [c for c in table.columns if c not in numeric and any(c.labels[1])]
    texts = [c for c in texts if not words.has(c.name, _CODE | words.DATE | words.REMARK)] or texts
    if len(named) != 1 or not texts:
        raise InputError(
            f'{table.name}: populations need a column of places and one named "population". '
            f"{table.describe()}"
        )
    people = parse_people(table, named[0], settings).strict()
    for row in np.flatnonzero(people < 0)[:1]:
        raise InputError(f"{table.at(named[0], row)}: a population cannot be negative.")
    rows = np.flatnonzero(people > 0)
    places = [c for c in texts if words.has(c.name, words.PLACE)]
    whole = sorted(texts, key=lambda c: (-len(c.labels[1]), c not in places))[:1]
    for columns in filter(None, (places[:1] if len(places) == 1 else [], whole, places)):
        names = [
            " / ".join(filter(None, (c.labels[1][c.labels[0][row]] for c in columns)))
            for row in rows
        ]
        found = dict(zip(names, people[rows].tolist(), strict=True))
        clashes = [int(r) for r, name in zip(rows, names, strict=True) if found[name] != people[r]]
        if not clashes:
            return found
    raise InputError(
        f"{table.name}, {table.name_rows(clashes[:1])}: this place has another population further "
        "down. Keep one row for each place."
    )


def read_people(source: Source | float, by_place: bool = False) -> People:
    """A number, a table by age, or a table by place. `by_place` allows only the last."""
    if isinstance(source, str) and re.fullmatch(r"-?\d[\d,_ ]*(\.\d+)?(e\d+)?", source):
        source = float(re.sub("[,_ ]", "", source))
    table = None if isinstance(source, int | float) else read_table(source)
    if table is not None and not any(words.has(name, AGE) for name in table.names):
        return read_place_populations(table)
    if by_place:
        raise InputError("With --by, give --population a table of place and population.")
    if table is not None:
        return read_population(table)
    check_positive("--population", float(source))
    return float(source)
