"""Ticks as an LP sees them, and the way back."""

import math

from .._graph import NEVER, Graph

_LARGEST = 1000  # times are scaled down to this, to suit HiGHS's absolute tolerances
_TOLERANCE = 2e-6  # of the horizon: more than HiGHS's tolerances can add up to on big-M rows


class LpTimes:
    def __init__(self, graph: Graph, *, in_time_units: bool = False) -> None:
        self.scale = 2.0 ** -max(0, math.ceil(math.log2((graph.horizon + 1) / _LARGEST)))
        if in_time_units:
            self.scale = graph.tick / 10**6
        self.horizon = graph.horizon * self.scale
        self._margin = _TOLERANCE * (graph.horizon + 1)

    def cutoff(self, best: int) -> float:
        """The makespan that a better schedule than `best` does not exceed."""
        return min(self.horizon, (best - 1 + min(self._margin, 0.5)) * self.scale)

    def bound(self, value: float) -> int:
        """Rounded up to a tick, but only past the tolerance."""
        if math.isinf(value):
            return NEVER if value > 0 else 0
        return math.ceil(value / self.scale - self._margin)
