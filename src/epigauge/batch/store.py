"""A run's finished groups on disk, so that an interrupted run goes on from there.

Each group is one zip file, named by a digest of its data and of the options. It holds `piece.json`,
`table.parquet`, and any further files under `files/`.
"""

import dataclasses
import datetime
import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

import epigauge
from epigauge.core.counts import Counts
from epigauge.core.distributions import Discrete
from epigauge.core.errors import InputError
from epigauge.core.linelist import LineList
from epigauge.core.notes import Note

FORMAT_VERSION = 1
_SUFFIX = ".piece"


@dataclass(frozen=True, eq=False)
class Piece:
    """What is kept of one group's result. `facts` are anything else that JSON can hold."""

    table: pd.DataFrame
    notes: tuple[Note, ...]
    summary: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    version: str = epigauge.__version__


def digest(*values: object) -> str:
    """The same for equal values, in any process."""
    return hashlib.sha256(json.dumps(values, default=_plain, sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest() if value.dtype != object else list(value)
    if isinstance(value, np.generic | datetime.date):
        return str(value)
    if isinstance(value, Counts):
        series = {name: (s.values, s.days, s.observed) for name, s in value.series.items()}
        return value.start, series, value.dated_by, value.complete_until, value.earlier, value.draws
    if isinstance(value, LineList):
        rows = value.rows and value.rows()
        return (
            value.onset,
            value.report,
            value.imported,
            value.weight,
            value.strata,
            value.until,
            rows,
        )
    if isinstance(value, pd.DataFrame):
        return list(value.columns), pd.util.hash_pandas_object(value, index=False).to_numpy()
    if isinstance(value, Discrete):
        return value.days, value.probabilities
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        given = [(f, getattr(value, f.name)) for f in dataclasses.fields(value)]
        return type(value).__name__, {f.name: v for f, v in given if v is not f.default}
    if getattr(value, "__module__", "").startswith("epigauge."):
        return getattr(value, "__name__", repr(value))
    if hasattr(value, "__code__"):
        code = value.__code__
        held = [cell.cell_contents for cell in value.__closure__ or ()]
        return code.co_code.hex(), code.co_names, code.co_consts, held
    return repr(value)


class Store:
    """The folder of one run."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, key: str, piece: Piece) -> None:
        """Keep a piece, whole or not at all."""
        about = {
            "format_version": FORMAT_VERSION,
            "epigauge": piece.version,
            "summary": piece.summary,
            "notes": [(note.kind, str(note)) for note in piece.notes],
            "facts": piece.facts,
        }
        path = self.folder / f"{key}.writing"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr("piece.json", json.dumps(about))
                archive.writestr("table.parquet", _parquet(piece.table), zipfile.ZIP_STORED)
                for name, content in piece.files.items():
                    archive.writestr(f"files/{name}", content)
            path.replace(path.with_suffix(_SUFFIX))
        except OSError as error:
            raise InputError(
                f"{self.folder} cannot be written: {error.strerror}. Give --resume another folder."
            ) from None

    def load(self, key: str) -> Piece | None:
        """A kept piece; None if there is none, or if it is damaged and must be made again."""
        try:
            with zipfile.ZipFile(self.folder / f"{key}{_SUFFIX}") as archive:
                about = json.loads(archive.read("piece.json"))
                version = about["format_version"]
                parts = {name: archive.read(name) for name in archive.namelist()}
        except (OSError, KeyError, ValueError, zipfile.BadZipFile):
            return None
        if version > FORMAT_VERSION:
            raise InputError(f"{self.folder} was made by a later epigauge. Upgrade epigauge.")
        return Piece(
            pd.read_parquet(io.BytesIO(parts["table.parquet"])),
            tuple(Note(text, kind) for kind, text in about["notes"]),
            about["summary"],
            about["facts"],
            {n.removeprefix("files/"): part for n, part in parts.items() if n.startswith("files/")},
            about["epigauge"],
        )

    def clear(self) -> None:
        """Remove the pieces, and the folder if they were all that it held."""
        for pattern in (f"*{_SUFFIX}", "*.writing"):
            for path in self.folder.glob(pattern):
                path.unlink()
        if self.folder.is_dir() and not any(self.folder.iterdir()):
            self.folder.rmdir()


def _parquet(table: pd.DataFrame) -> bytes:
    try:
        return table.to_parquet(index=False)
    except (ValueError, TypeError):  # a user's column that mixes numbers and text
        mixed = table.columns[table.dtypes == "object"]
        return table.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)
