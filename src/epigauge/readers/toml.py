"""TOML files that users keep: each has a format version, and a misspelt key is named."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from epigauge.core.errors import InputError, did_you_mean


class Strict(BaseModel):
    """A group of settings in which a misspelt key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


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
