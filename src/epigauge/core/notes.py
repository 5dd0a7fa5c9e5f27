"""Notes tell the user what was repaired, assumed or doubtful, and the phrases they are made of."""

from collections.abc import Iterable
from typing import Literal, Self

Kind = Literal["warning", "repair", "assumption"]


class Note(str):
    """A sentence for the user. It is a plain string that also knows its `kind`."""

    kind: Kind

    def __new__(cls, text: str, kind: Kind = "assumption") -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        return note


def assumption(text: str) -> Note:
    """A choice made where the input was silent."""
    return Note(text, "assumption")


def repair(text: str) -> Note:
    """A change to what the input said."""
    return Note(text, "repair")


def warning(text: str) -> Note:
    """A reason to doubt the result."""
    return Note(text, "warning")


def distinct(notes: Iterable[Note]) -> tuple[Note, ...]:
    """The notes in their order, each once."""
    return tuple(dict.fromkeys(notes))


def plural(count: float, noun: str) -> str:
    """`1 day`, `1,200 days`."""
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def listing(items: Iterable[object], most: int = 5, total: int | None = None) -> str:
    """`a, b and c`, or `a, b and 7 more`. Pass `total` if `items` are only the first few."""
    names = [str(item) for item in items]
    total = len(names) if total is None else total
    names = names[:most]
    if total > len(names):
        names.append(f"{total - len(names):,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(text: object, most: int = 60) -> str:
    """A user's text in quotes, on one line, cut short if it is long."""
    line = "".join(char if char.isprintable() else " " for char in str(text))
    return f'"{line if len(line) <= most else line[: most - 1] + "…"}"'
