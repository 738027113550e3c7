"""The mean by which the benchmarks compare times."""

from __future__ import annotations

import statistics
from collections.abc import Iterable

SHIFT = 0.01  # seconds, so that the mean does not hang on differences too small to matter


def shifted_mean(times: Iterable[float]) -> float:
    return statistics.geometric_mean(seconds + SHIFT for seconds in times) - SHIFT
