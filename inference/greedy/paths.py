"""The weighted paths that every sampler here returns."""

from dataclasses import dataclass

import numpy as np

from inference.arrays import Floats, Indices, log_sum, normalise_rows, read_only
from inference.errors import InferenceError
from inference.greedy.problem import Landscape
from inference.weights import Estimate, Weights
from networks.lazy import cached_property


@dataclass(frozen=True, eq=False)
class Paths:
    """The points that n starts led to, at most m each. A point weighs p/denominator.

    Row i belongs to start i. Past the end of a path, points are NaN and weights are zero.
    """

    points: Floats  # (n, m), or (n, m, d) if the starts were (n, d)
    lengths: Indices  # (n,)
    log_p: Floats  # (n, m)
    log_denominators: Floats  # (n, m)
    f: Floats  # (n, m)
    behind: Floats  # shaped like points: predecessors that only add to a window, nearest first
    evaluations: int  # of the target, on the paths and off them

    @cached_property
    def log_weights(self) -> Floats:
        """Each point's log-weight, (n, m)."""
        return read_only(self.log_p - np.where(self.log_p > -np.inf, self.log_denominators, 0.0))

    @cached_property
    def weights(self) -> Weights:
        """Each start's total weight. Starts are independent; the points of one path are not."""
        return Weights(log_sum(self.log_weights, axis=1))

    @cached_property
    def values(self) -> Floats:
        """Each start's weighted mean of f along its path, (n,)."""
        return read_only((normalise_rows(self.log_weights) * self.f).sum(axis=1))

    @property
    def contributions(self) -> Floats:
        """Σwf along each path, (n,). The unnormalised estimate is their mean."""
        return self.weights.values * self.values

    def estimate(self, *, normalised: bool = False) -> Estimate:
        """Σwf/n, or Σwf/Σw when normalised, which also serves if p lacks its constant."""
        return self.weights.estimate(self.values, normalised=normalised)


def weighed(
    landscape: Landscape,
    points: Floats,
    log_p: Floats,
    log_denominators: Floats,
    behind: Floats | None = None,
) -> Paths:
    """Paths from points (n, m, d), which are NaN past a path's end. The rest is ignored there."""
    on_path = ~np.isnan(points[..., 0])
    log_p = np.where(on_path, log_p, -np.inf)
    if ((log_denominators == -np.inf) & (log_p > -np.inf)).any():
        raise InferenceError(
            "A weight is infinite: q is zero at every point that was summed for its denominator."
        )
    log_denominators = np.where(on_path, log_denominators, 0.0)
    behind = points[:, :0] if behind is None else behind
    return Paths(
        points=read_only(points[..., 0] if landscape.flat else points),
        lengths=read_only(on_path.sum(axis=1)),
        log_p=read_only(log_p),
        log_denominators=read_only(log_denominators),
        f=read_only(landscape.f(points, log_p)),
        behind=read_only(behind[..., 0] if landscape.flat else behind),
        evaluations=landscape.evaluations,
    )


def log_q_along(landscape: Landscape, points: Floats) -> Floats:
    """log q at points (n, m, d), and -inf past the end of a path."""
    on_path = ~np.isnan(points[..., 0])
    log_q = np.full(on_path.shape, -np.inf)
    log_q[on_path] = landscape.log_q(points[on_path])
    return log_q


def weighed_by_window(landscape: Landscape, points: Floats, log_p: Floats, behind: Floats) -> Paths:
    """Divide each point by q summed over itself and the m − 1 points before it.

    Those are the starts that would have led to it. `behind` is (n, m − 1, d), nearest first.
    """
    since_start = np.logaddexp.accumulate(log_q_along(landscape, points), axis=1)
    before_start = np.logaddexp.accumulate(log_q_along(landscape, behind), axis=1)
    # Point j's window reaches m − 1 − j points behind the start; the last point's reaches none.
    since_start[:, :-1] = np.logaddexp(since_start[:, :-1], before_start[:, ::-1])
    return weighed(landscape, points, log_p, since_start, behind)
