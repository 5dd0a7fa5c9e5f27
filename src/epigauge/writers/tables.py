"""A table as CSV, Excel, Parquet or JSON. Text stays text, and numbers stay numbers."""

import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from epigauge.core.errors import InputError
from epigauge.writers.files import Content

_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|\.\d+)([eE][+-]?\d+)?|-+")
_EXCEL_ROWS = 1_048_575
_ROWS_AT_ONCE = 100_000
"""Text takes many times the memory of numbers, so a long table is written in parts."""


def harmless(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(str(cell).strip()) else cell


def _with_iso_dates(table: pd.DataFrame) -> pd.DataFrame:
    table = table.copy(deep=False)
    for index, (_, column) in enumerate(table.items()):
        if pd.api.types.is_datetime64_dtype(column) and column.dt.normalize().equals(column):
            text = np.datetime_as_string(column.to_numpy(), "D")
            table.isetitem(index, np.where(column.isna(), None, text))  # type: ignore[call-overload]
    return table


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8, with ISO dates and empty cells for missing values."""
    return b"".join(csv_parts(table))


def csv_parts(table: pd.DataFrame) -> Iterator[bytes]:
    """The same bytes, never all in memory at once."""
    for first in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        yield _csv_rows(table.iloc[first : first + _ROWS_AT_ONCE], header=first == 0)


def _csv_rows(table: pd.DataFrame, header: bool) -> bytes:
    safe = _with_iso_dates(table)
    for index, (_, column) in enumerate(safe.items()):
        if not pd.api.types.is_numeric_dtype(column):
            risky = {
                cell: harmless(cell) for cell in column.dropna().unique() if harmless(cell) != cell
            }
            if risky:
                safe.isetitem(index, column.astype(object).replace(risky).to_numpy())
    safe.columns = pd.Index([harmless(name) for name in safe.columns])
    return safe.to_csv(index=False, header=header, lineterminator="\n").encode()


def _to_excel(table: pd.DataFrame) -> bytes:
    if len(table) > _EXCEL_ROWS:
        raise InputError(f"{len(table):,} rows do not fit an Excel sheet. Write .csv or .parquet.")
    import xlsxwriter

    stream = io.BytesIO()
    options = {
        "default_date_format": "yyyy-mm-dd",
        "remove_timezone": True,
        "nan_inf_to_errors": True,
    }
    with xlsxwriter.Workbook(stream, options | {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.freeze_panes(1, 0)
        for column, (name, cells) in enumerate(table.items()):
            sheet.set_column(column, column, max(len(str(name)) + 2, 12))
            for row, cell in enumerate([str(name), *cells.tolist()]):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell)
                elif not pd.isna(cell):
                    sheet.write(row, column, cell)
    return stream.getvalue()


def _to_json(table: pd.DataFrame) -> bytes:
    text = _with_iso_dates(table).to_json(
        orient="records", date_format="iso", double_precision=15, force_ascii=False, indent=1
    )
    return text.encode()


_FORMATS: dict[str, Callable[[pd.DataFrame], Content]] = {
    ".csv": csv_parts,
    ".xlsx": _to_excel,
    ".parquet": lambda table: table.to_parquet(index=False),
    ".json": _to_json,
}


def table_writer(path: Path) -> Callable[[pd.DataFrame], Content]:
    """The encoder that a file's name asks for."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"-o {path}: the name must end in one of {', '.join(_FORMATS)}.")
    return _FORMATS[path.suffix.lower()]
