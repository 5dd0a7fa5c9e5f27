"""A published number beside ours, and the verdict that a stated tolerance gives."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

REPRODUCED, DIFFERS, NOT_PUBLIC = "reproduced", "differs", "data not public"


@dataclass(frozen=True)
class Tolerance:
    """A test of (published, ours), and the same in words."""

    words: str
    holds: Callable[[Any, Any], bool]


def relative(share: float) -> Tolerance:
    """Within a share of the published value."""
    return Tolerance(f"within {share:.0%}", lambda them, us: abs(us - them) <= share * abs(them))


def between(low: Any, high: Any) -> Tolerance:
    """Within the published interval or range."""
    return Tolerance(f"from {low} to {high}", lambda _, us: low <= us <= high)


def days(most: int) -> Tolerance:
    """For dates, and for numbers of days."""

    def holds(them: Any, us: Any) -> bool:
        gap = (pd.Timestamp(us) - pd.Timestamp(them)).days if isinstance(them, str) else us - them
        return bool(abs(gap) <= most)

    return Tolerance(f"within {most} days", holds)


EXACT = Tolerance("equal", lambda them, us: us == them)
AT_MOST = Tolerance("at most that", lambda them, us: us <= them)
AT_LEAST = Tolerance("at least that", lambda them, us: us >= them)
ARITHMETIC = relative(0.01)
"""For what follows from published inputs, which are rounded."""
MODELLED = relative(0.1)
"""For what depends on random draws, or on choices that a paper does not state."""


@dataclass(frozen=True)
class Claim:
    """With no tolerance the data are not public, and `ours` is from the `stand_in`, if any.

    `why` is the reason that is given unless the claim is reproduced; if `loose`, even then.
    """

    claim: str
    published: Any
    ours: Any = None
    tolerance: Tolerance | None = None
    why: str = ""
    stand_in: str = ""
    loose: bool = False

    @property
    def verdict(self) -> str:
        """No stand-in can reproduce a claim, however close it comes."""
        if self.tolerance is None or self.stand_in:
            return NOT_PUBLIC
        held = not pd.isna(self.ours) and self.tolerance.holds(self.published, self.ours)
        return REPRODUCED if held else DIFFERS

    def row(self, study: str) -> dict[str, Any]:
        """Its row of claims.csv."""
        words = self.tolerance.words if self.tolerance else ""
        ours = float(f"{self.ours:.5g}") if isinstance(self.ours, float) else self.ours
        used = f" Ours is from a stand-in: {self.stand_in}."
        if pd.isna(self.ours):
            used = f" The stand-in, {self.stand_in}, gives no reliable value."
        reasons = {
            REPRODUCED: f"Ours is {words}." + f" That may be chance. {self.why}" * self.loose,
            DIFFERS: self.why or f"Ours is not {words}, and the paper does not show why.",
            NOT_PUBLIC: self.why + used * bool(self.stand_in),
        }
        return {
            "study": study,
            "claim": self.claim,
            "published": self.published,
            "ours": ours,
            "verdict": self.verdict,
            "tolerance": words,
            "stand_in": self.stand_in,
            "reason": reasons[self.verdict],
        }


def stood_in(found: Mapping[str, tuple[Any, Any]], why: str, stand_in: str) -> list[Claim]:
    """A claim for each (published, ours), where ours is from the same stand-in."""
    return [Claim(name, *pair, why=why, stand_in=stand_in) for name, pair in found.items()]


def claims_table(claims: Iterable[tuple[str, Claim]]) -> pd.DataFrame:
    """A row for each study's claim."""
    return pd.DataFrame([claim.row(study) for study, claim in claims], dtype=object)


def iso(date: Any) -> str | None:
    """A date as a claim has it."""
    return None if pd.isna(date) else str(pd.Timestamp(date).date())
