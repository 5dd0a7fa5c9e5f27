"""The errors that epigauge raises on purpose. Each names its cause and its cure."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data or the options cannot be used as given."""


class UnsuitedDataError(InputError):
    """The input is sound, but the method does not suit it."""


class TooFewDataError(UnsuitedDataError):
    """The input is sound, but holds too little for the method."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choices, or nothing if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    folded = word.casefold()
    near = get_close_matches(folded, by_folded, n=3, cutoff=0.7)
    near += [choice for choice in by_folded if folded in choice and choice not in near][:3]
    if not near:
        return ""
    return " Did you mean " + " or ".join(f'"{by_folded[name]}"' for name in near) + "?"


def check_choice(option: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a value that is not one of an option's choices."""
    allowed = list(choices)
    if value not in allowed:
        raise InputError(f'{option} cannot be "{value}". Choose one of: {", ".join(allowed)}.')


def check_level(level: float) -> None:
    """Refuse an interval level that is not a fraction."""
    if not 0 < level < 1:
        raise InputError(f"--level is {level:g}. Give a fraction between 0 and 1, such as 0.95.")


def check_at_least(option: str, value: int, least: int) -> None:
    """Refuse a value that is not a whole number of at least `least`."""
    if not value >= least or value != int(value):
        raise InputError(f"{option} is {value}. Give a whole number, {least} or more.")


def check_positive(option: str, value: float) -> None:
    """Refuse a value that is not a finite number above 0."""
    if not 0 < value < float("inf"):
        raise InputError(f"{option} is {value:g}. Give a number above 0.")


def check_sampling(level: float, draws: int, seed: int, least: int = 20) -> None:
    """Refuse the options that every method which samples has in common."""
    check_level(level)
    check_at_least("--draws", draws, least)
    check_at_least("--seed", seed, 0)
