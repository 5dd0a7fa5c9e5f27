"""The seven-compartment model of Peng et al. (2020), as Georgiou (2020) uses it.

S' = -beta S I / N - alpha S      P' = alpha S            protected
E' = beta S I / N - gamma E       I' = gamma E - delta I
Q' = delta I - (lambda + kappa) Q                         confirmed and still active
R' = lambda(t) Q,  lambda(t) = lambda0 (1 - exp(-lambda1 t))
D' = kappa(t) Q,   kappa(t) = kappa0 exp(-kappa1 t)
"""

from collections.abc import Mapping

import numpy as np

from epigauge.core.arrays import Floats
from epigauge.models.integrator import TOLERANCE, Values, integrate

PARAMETERS = ("alpha", "beta", "gamma", "delta", "lambda0", "lambda1", "kappa0", "kappa1")
S, P, E, I, Q, R, D = range(7)  # noqa: E741


def rates(t: float, state: Values, parameters: Values, today: Values, change: Values) -> None:
    """`today` is a factor on beta, and 1 once protection has ended or else 0."""
    alpha, beta, gamma, delta = parameters[0], parameters[1], parameters[2], parameters[3]
    force = beta * today[0].real * state[I] * parameters[8].real
    shielded = alpha * (1 - today[1].real) * state[S]
    infected, exposed_again = force * state[S], force * today[1].real * state[P]
    sickened, confirmed = gamma * state[E], delta * state[I]
    recovered = parameters[4] * (1 - np.exp(-parameters[5] * t)) * state[Q]
    died = parameters[6] * np.exp(-parameters[7] * t) * state[Q]
    change[S] = -infected - shielded
    change[P] = shielded - exposed_again
    change[E] = infected + exposed_again - sickened
    change[I] = sickened - confirmed
    change[Q] = confirmed - recovered - died
    change[R] = recovered
    change[D] = died


def run(
    values: Mapping[str, Values],
    first: Floats,
    people: float,
    days: int,
    reopening: tuple[int, float] | None = None,
    tolerance: float = TOLERANCE,
) -> Values:
    """The compartments by run, day and compartment. A rate that is not given is 0.

    Args:
        values: The parameters; and `exposed` and `infectious` on day 0, if not equal to Q.
        first: Q, R and D on day 0.
        people: N.
        days: How many days, with day 0.
        reopening: The day on which protection ends, and the factor on beta from then.
        tolerance: The relative error allowed in each step.
    """
    none = 0 * values["beta"]
    hidden = [values.get(name, none + max(first[0], 1)) for name in ("exposed", "infectious")]
    susceptible = people - first.sum() - hidden[0] - hidden[1]
    initial = np.column_stack([susceptible, none, *hidden, *(none + each for each in first)])
    parameters = np.column_stack([*(values.get(n, none) for n in PARAMETERS), none + 1 / people])
    inputs = np.tile([1.0, 0.0], (len(none), days - 1, 1))
    if reopening is not None:
        inputs[:, reopening[0] :] = reopening[1], 1
    return integrate(rates, initial, parameters, inputs, tolerance)
