"""Files that appear whole or not at all, and never in place of an input."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from epigauge.core.errors import InputError

Content: TypeAlias = bytes | Iterator[bytes]
"""A file's bytes: whole, or in parts that are made as they are written."""


def whole(content: Content) -> bytes:
    """The bytes in one piece."""
    return content if isinstance(content, bytes) else b"".join(content)


def check_targets(targets: Iterable[Path], inputs: Iterable[object] = ()) -> None:
    """Refuse to write over an input or a folder."""
    sources = [Path(s) for s in inputs if isinstance(s, str | os.PathLike) and os.path.exists(s)]  # noqa: PTH110
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target} is a folder. Give -o the name of a file.")
        if target.exists() and any(target.samefile(source) for source in sources):
            raise InputError(
                f"{target} is an input, and inputs are never changed. Write elsewhere."
            )


def write_files(contents: Mapping[Path, Content], inputs: Iterable[object] = ()) -> None:
    """Write every file beside its place first, and move them in only once all are written."""
    check_targets(contents, inputs)
    staged: dict[Path, Path] = {}
    folders: dict[Path, Path] = {}
    made: list[Path] = []
    target = Path()
    try:
        for target, content in contents.items():
            made += [folder for folder in reversed(target.parents) if not folder.exists()]
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.parent not in folders:
                folders[target.parent] = Path(
                    tempfile.mkdtemp(prefix=".epigauge-", dir=target.parent)
                )
            staged[target] = folders[target.parent] / target.name
            with staged[target].open("wb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
        for target, temporary in staged.items():
            temporary.replace(target)
        made = []
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror or error}. Close it if it is open, or "
            "choose another place with -o."
        ) from None
    finally:
        for folder in [*folders.values(), *made]:
            shutil.rmtree(folder, ignore_errors=True)
