"""Ages as people write them, and populations by age."""

import re
from dataclasses import replace
from typing import Unpack

import numpy as np

from epigauge.core.arrays import sum_by
from epigauge.core.errors import InputError
from epigauge.core.notes import assumption, quoted
from epigauge.core.survey import Ages, Population, oldest
from epigauge.readers import roles, words
from epigauge.readers.numbers import Numbers, is_numeric, parse_numbers
from epigauge.readers.options import FileOptions, PlaceOptions, checked
from epigauge.readers.selection import select
from epigauge.readers.sources import Source, read_table
from epigauge.readers.table import Column, Table

AGE = words.vocabulary("age ages ηλικία")
PEOPLE = words.vocabulary("population pop people persons inhabitants total πληθυσμός")
_UNITS = {
    1e3: words.vocabulary("thousand thousands 000 1000"),
    1e6: words.vocabulary("million millions"),
}
_OLDEST = 125
_NO_ANSWER = ("don't know", "dont know", "prefer not to answer", "prefer not to say", "refused")
_IN_A_YEAR = {"m": 12, "w": 52.2, "d": 365.25}


def age_range(cell: object) -> tuple[float, float] | None:
    """The first and last whole year of an age. NaN if it is missing, and None if it is no age."""
    text = re.sub(
        r"\b(aged?|old)\b|(?<![a-z])(years?|yrs?|y)\b|^x(?=\d)", "", words.fold(cell)
    ).strip()
    if words.is_missing(cell) or text in _NO_ANSWER:
        return np.nan, np.nan
    if match := re.fullmatch(r"\[ ?(\d+), ?(\d+|inf) ?\)", text):
        text = f"{match[1]}+" if match[2] == "inf" else f"{match[1]}-{int(match[2]) - 1}"
    unit = re.search(r"(?<![a-z])(m)(onths?|o)?$|(w)eeks?$|(d)ays?$", text)
    per_year = _IN_A_YEAR[unit[0][0]] if unit else 1
    text = text[: unit.start()].strip() if unit else text
    number = r"(\d+(?:[.,]\d+)?)"
    found = [float(part.replace(",", ".")) / per_year for part in re.findall(number, text)]
    if re.fullmatch(rf"{number}( ?(-|to|_) ?{number})?", text):
        low, high = found[0], found[-1]
    elif re.fullmatch(rf"(<=?|≤|under|less than|below) ?{number}", text):
        low, high = 0.0, found[0] - (0 if text.startswith(("<=", "≤")) else 1e-6)
    elif re.fullmatch(
        rf"(>=?|≥|over|above) ?{number}|{number} ?(\+|plus|(and|or) (over|older|above))", text
    ):
        low = found[0] + (re.match(r">(?!=)", text) is not None)
        high = float(oldest(np.array(low)))
    else:
        return None
    return (np.floor(low), np.floor(high)) if 0 <= low <= high <= _OLDEST else None


def parse_ages(table: Table, column: Column) -> Ages:
    """A column of ages. One that cannot be read is an error."""
    codes, cells = column.distinct
    ranges = [age_range(cell) for cell in cells]
    for code in (code for code, found in enumerate(ranges) if found is None):
        raise InputError(
            f"{table.at(column, int(np.argmax(codes == code)))}: {quoted(cells[code])} is not an "
            "age. Write 34, 18-29, 70+ or 6 months, or leave the cell empty."
        )
    low, high = np.array(ranges, dtype=float).reshape(-1, 2)[codes].T
    return Ages(low, high, high > low)


def parse_people(table: Table, column: Column, options: FileOptions) -> Numbers:
    """A column of people. They are whole, so 110,000 and 110.000 are both thousands.

    A header that says thousands or millions is taken at its word.
    """
    unit = next((size for size, said in _UNITS.items() if words.has(column.name, said)), 1)
    if unit > 1:
        numbers = parse_numbers(table, column, options, whole=False)
        return replace(numbers, values=numbers.values * unit)
    cells = [str(cell) for cell in column.distinct[1] if isinstance(cell, str)]
    marks = {
        m[1] for cell in cells if (m := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell.strip()))
    }
    try:
        return parse_numbers(table, column, options)
    except InputError:
        if len(marks) != 1:
            raise
        return parse_numbers(table, column, {"decimal": "point" if "," in marks else "comma"})


def read_population(source: Source, **options: Unpack[PlaceOptions]) -> Population:
    """Read a table of age (a band, or its lower limit) and number of people."""
    if isinstance(source, Population):
        return source
    settings = checked(options, PlaceOptions)
    table = read_table(source, settings)
    age = next(
        (c for c in table.columns if words.has(c.name, AGE)),
        table.columns[0],
    )
    numeric = [c for c in table.columns if c is not age and is_numeric(c)]
    named = [c for c in numeric if words.has(c.name, PEOPLE)]
    if len(named or numeric) != 1 or re.search(r"^\d", age.name):
        raise InputError(
            f'{table.name}: a population needs a column "age" and one "population" of numbers. '
            f"{table.describe()}"
        )
    keep = select(
        table, [c for c in table.columns if c is not age and roles.is_label(c)], settings
    )[0]
    rows = np.flatnonzero(
        [
            not words.is_total(age.cell(row)) and (keep is None or keep[row])
            for row in range(len(table))
        ]
    )
    people = parse_people(table, (named or numeric)[0], settings).strict(rows)
    chosen = table.take(rows)
    low = parse_ages(chosen, chosen.columns[table.columns.index(age)]).low
    for row in rows[np.isnan(low) | ~(people >= 0)][:1]:
        raise InputError(
            f"{table.name}, {table.name_rows([row])}: give an age, and a number of people of 0 or "
            "more."
        )
    limits, band = np.unique(low, return_inverse=True)
    summed = assumption(f"{table.name}: rows of the same age were summed.")
    return Population(
        limits, sum_by(band, people), (*table.notes, *([summed] if len(limits) < len(low) else []))
    )
