"""R is proportional to the dominant eigenvalue of susceptibility_i * c_ij * infectiousness_j."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb, prod

import numpy as np

from epigauge.contacts.matrix import Mixing
from epigauge.core.arrays import Bools, Floats
from epigauge.core.errors import InputError
from epigauge.core.survey import oldest, overlap

ByAge = Sequence[float] | Mapping[float, float]
"""A value for each age group; or one from each age on, such as {0: 0.34, 15: 1, 65: 1.47}."""


def by_group(values: ByAge | None, limits: Floats, option: str) -> Floats:
    """A value for each group. One that spans several ages' values gets their mean by year."""
    if values is None:
        return np.ones(len(limits))
    if isinstance(values, Mapping):
        starts, given = np.array(sorted((_age(age), value) for age, value in values.items())).T
        shares = overlap(limits, np.append(limits[1:] - 1, oldest(limits[-1:])), starts)
        found = np.where(np.isclose(shares.sum(axis=1), 1), shares @ given, np.nan)
    else:
        found = np.array(values, dtype=float)
    if found.shape != limits.shape or not (np.all(found >= 0) and 0 < found.sum() < np.inf):
        raise InputError(
            f"{option} takes a number of 0 or more for each of the {len(limits)} age groups; or "
            "one from each age on, starting at the youngest, as in 0:0.34,15:1,65:1.47."
        )
    return found


def _age(key: float | str) -> float:
    """TOML has only text for keys."""
    try:
        return float(key)
    except ValueError:
        return np.nan


def dominant(matrices: Floats) -> Floats:
    """The dominant eigenvalue of each matrix in a stack."""
    return np.asarray(np.abs(np.linalg.eigvals(matrices)).max(axis=-1))


@dataclass(frozen=True, eq=False)
class NextGeneration:
    """The matrices k by sample and setting, and the eigenvalue of their sum."""

    settings: tuple[str, ...]
    samples: Floats
    whole: Floats

    @classmethod
    def of(
        cls, mixing: Mixing, susceptibility: Floats, infectiousness: Floats, groups: Bools
    ) -> "NextGeneration":
        """From contacts, over the groups that have participants."""
        scaled = mixing.samples * np.outer(susceptibility, infectiousness)
        samples = np.nan_to_num(scaled[..., groups, :][..., groups])
        return cls(mixing.settings, samples, dominant(samples.sum(axis=1)))

    def remaining(self, cuts: Mapping[str, float]) -> Floats:
        """For each sample, the share of R that is left when these fractions of contacts are cut."""
        kept = np.array([1 - cuts.get(name, 0.0) for name in self.settings])
        return dominant(np.einsum("s,bsij->bij", kept, self.samples)) / np.maximum(
            self.whole, 1e-300
        )

    def shapley(self, cuts: Mapping[str, Mapping[str, float]]) -> dict[str, Floats]:
        """Each cut's fair share of the joint fall: what it adds, averaged over every order."""
        names = list(cuts)
        subsets = [
            frozenset(s) for size in range(len(names) + 1) for s in combinations(names, size)
        ]
        left = {
            subset: self.remaining(
                {
                    each: 1 - prod(1 - cuts[name].get(each, 0.0) for name in sorted(subset))
                    for each in self.settings
                }
            )
            for subset in subsets
        }
        return {
            name: np.sum(
                [
                    (left[s] - left[s | {name}]) / (len(names) * comb(len(names) - 1, len(s)))
                    for s in subsets
                    if name not in s
                ],
                axis=0,
            )
            for name in names
        }
