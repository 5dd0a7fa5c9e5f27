"""`analysis.toml`: everything needed to repeat a report."""

import datetime
import os
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from epigauge.core import defaults
from epigauge.core.errors import InputError, did_you_mean
from epigauge.readers.distributions import is_description
from epigauge.readers.options import ReadOptions

FORMAT_VERSION = 1


class Strict(BaseModel):
    """A group of settings in which a misspelt key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class RtSettings(Strict):
    """`[rt]`: the arguments of `epigauge.rt`."""

    method: str = defaults.RT_METHOD
    window: list[int] = Field(default=[defaults.WINDOW], min_length=1)
    prior_mean: float = defaults.PRIOR_MEAN
    prior_sd: float = defaults.PRIOR_SD
    si_uncertainty: tuple[float, float] | None = None
    rolling: bool = False

    @field_validator("window", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, int) else value


class Period(Strict):
    """`[r0]`: the period of early growth."""

    start: datetime.date | None = None
    end: datetime.date | None = None


class Analysis(Strict):
    """The settings of a report. Paths in the file are relative to the file."""

    format_version: int = FORMAT_VERSION
    title: str | None = None
    inputs: list[str] = []
    events: str | None = None
    serial_interval: str | None = None
    disease: str | None = None
    start: datetime.date | None = None
    end: datetime.date | None = None
    level: float = defaults.LEVEL
    seed: int = defaults.SEED
    simulated: bool = False
    true_rt: str | None = None
    read: ReadOptions = {}
    rt: RtSettings = RtSettings()
    r0: Period = Period()

    def files(self) -> list[str]:
        """Every file that the analysis reads."""
        found: list[str] = []
        self.with_paths(lambda path: found.append(path) or path)  # type: ignore[func-returns-value]
        return found

    def with_paths(self, change: Callable[[str], str]) -> "Analysis":
        """The same settings with each path passed through `change`."""
        paths: dict[str, Any] = {"inputs": [p if p == "-" else change(p) for p in self.inputs]}
        for name in ("events", "true_rt", "serial_interval"):
            value = getattr(self, name)
            if value is not None and not (name == "serial_interval" and is_description(value)):
                paths[name] = change(value)
        return self.model_copy(update=paths)

    def updated(
        self, changes: Mapping[str, Any], source: str = "The report's settings"
    ) -> "Analysis":
        """These settings with some changed. None changes nothing; a group is merged key by key."""
        merged = self.model_dump(exclude_none=True)
        if changes.get("disease") and not changes.get("serial_interval"):
            merged.pop("serial_interval", None)
        for key, value in changes.items():
            if isinstance(value, Mapping) and isinstance(merged.get(key), dict):
                merged[key] |= {k: v for k, v in value.items() if v is not None}
            elif value is not None:
                merged[key] = value
        try:
            return Analysis.model_validate(merged)
        except ValidationError as error:
            raise InputError(f"{source}: {explain(error, Analysis)}") from None

    def to_toml(self, folder: Path) -> str:
        """The text of the file, for a copy that is kept in `folder`."""
        settings = self.with_paths(lambda path: _relative(path, folder)).model_dump(
            exclude_none=True
        )
        settings = {
            key: value
            for key, value in settings.items()
            if value not in ({}, False) or key == "seed"
        }
        return "# Repeat this report with: epigauge report analysis.toml\n" + tomli_w.dumps(
            settings
        )


def _relative(path: str, folder: Path) -> str:
    try:
        text = Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive
        return Path(path).resolve().as_posix()
    return f"./{text}" if is_description(text) else text


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """The first fault in a settings file, in a sentence that names its key."""
    fault = error.errors()[0]
    key = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "missing":
        return f'the key "{key}" is missing.'
    if fault["type"] != "extra_forbidden":
        message = fault["msg"].removeprefix("Value error, ")
        return f'"{key}" is {fault["input"]!r}. {message.rstrip(".")}.' if key else message
    schema = model.model_json_schema()
    known = [
        name
        for part in (schema, *schema.get("$defs", {}).values())
        for name in part.get("properties", ())
    ]
    last = str(fault["loc"][-1])
    hint = " It belongs under another heading." if last in known else did_you_mean(last, known)
    return f'there is no key "{key}".{hint}'


def read_toml(path: Path, newest: int) -> dict[str, Any]:
    """A TOML file whose `format_version` this release can read."""
    try:
        raw = path.read_bytes()
        document = tomllib.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Text goes in quotes, and paths take /."
        ) from None
    version = document.get("format_version", newest)
    if isinstance(version, int) and version > newest:
        raise InputError(
            f"{path} has format_version {version}, and this epigauge reads up to {newest}. "
            "Upgrade epigauge."
        )
    return document


def load_analysis(path: str | os.PathLike[str]) -> Analysis:
    """Read an `analysis.toml`."""
    file = Path(path)
    analysis = Analysis().updated(read_toml(file, FORMAT_VERSION), str(file))
    if not analysis.inputs or "-" in analysis.inputs:
        raise InputError(f'{file} names no file to read. Add, for example: inputs = ["cases.csv"]')
    return analysis.with_paths(lambda name: str(file.parent / Path(name).expanduser()))
