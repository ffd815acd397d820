"""The result of resampling, and exactly how much noise each scheme adds to an estimate."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from inference.arrays import Floats, Indices, read_only
from inference.resampling import resample
from inference.weights import Estimate, Weights
from networks.lazy import cached_property


@dataclass(frozen=True, eq=False)
class Resampled:
    """n equally weighted copies of n weighted samples."""

    scheme: str
    chosen: Indices  # (n,): which sample each copy is of
    estimate: Estimate  # the plain mean of f; its error includes the weighted samples' own
    added_sd: float  # the part of that error which resampling added

    @cached_property
    def copies(self) -> Indices:
        """How many copies each sample got, shape (n,). Zero means that it was lost."""
        return read_only(np.bincount(self.chosen, minlength=len(self.chosen)))

    @property
    def survivors(self) -> int:
        return int(np.count_nonzero(self.copies))


def resampled(weights: Weights, values: Floats, drawn: Floats, scheme: str) -> Resampled:
    chosen = resample(weights, drawn, scheme)
    added = resampling_sd(weights, values, scheme)
    error = math.hypot(weights.estimate(values).standard_error, added)
    return Resampled(scheme, chosen, Estimate(float(values[chosen].mean()), error), added)


def resampling_sd(weights: Weights, f: ArrayLike, scheme: str = "multinomial") -> float:
    """The exact sd of the mean of f over n copies, when only the resampling is repeated.

    >>> even = Weights(np.zeros(4))
    >>> resampling_sd(even, [0, 0, 1, 1]), resampling_sd(even, [0, 0, 1, 1], "systematic")
    (0.25, 0.0)
    """
    resample(weights, np.zeros(1), scheme)  # refuses an unknown scheme
    centre = weights.estimate(f).value
    held = weights.normalised > 0
    gaps = np.asarray(f, dtype=np.float64)[held] - centre
    n = len(weights)
    expected = n * weights.normalised[held]
    variance = _VARIANCE_OF_SUM[scheme](expected, gaps, n)
    rounding = 1e-10 * _multinomial(expected, gaps, n)
    return math.sqrt(variance) / n if variance > rounding else 0.0


def _multinomial(expected: Floats, gaps: Floats, n: int) -> float:
    return float((expected * gaps**2).sum())


def _residual(expected: Floats, gaps: Floats, n: int) -> float:
    left = (expected - np.floor(expected + 1e-9)).clip(0)
    if left.sum() < 0.5:
        return 0.0
    return _multinomial(left, gaps - (left * gaps).sum() / left.sum(), n)


def _stratified(expected: Floats, gaps: Floats, n: int) -> float:
    """Multinomial's variance, less that between the means of the n strata."""
    ends, totals = (np.concatenate([[0.0], np.cumsum(t)]) for t in (expected, expected * gaps))
    means = np.diff(np.interp(np.arange(n + 1), ends, totals))
    return _multinomial(expected, gaps, n) - float((means**2).sum())


def _systematic(expected: Floats, gaps: Floats, n: int) -> float:
    """As the one uniform rises, the sum steps whenever a pointer passes to the next sample."""
    crossings = np.cumsum(expected)[:-1] % 1
    order = np.argsort(crossings)
    sums = np.concatenate([[0.0], np.cumsum(np.diff(gaps)[order])])
    chances = np.diff(crossings[order], prepend=0.0, append=1.0)
    return float((chances * (sums - (chances * sums).sum()) ** 2).sum())


# Each takes the expected copies of each sample, and f less its weighted mean.
_VARIANCE_OF_SUM: dict[str, Callable[[Floats, Floats, int], float]] = {
    "multinomial": _multinomial,
    "systematic": _systematic,
    "stratified": _stratified,
    "residual": _residual,
}
