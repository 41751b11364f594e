"""Fits some of a machine's prices, so that the model predicts the probes' times."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from hyrise_advisor.catalog import Machine
from hyrise_advisor.measure.calibration.probes import Probe
from hyrise_advisor.model import CostModel

_NUDGE = 0.02
_ROBUST = 0.1  # errors beyond this share count by their size, not by its square
_DAMPING = 0.01  # keeps a price that the probes say little about near its start


def errors(machine: Machine, probes: Sequence[Probe]) -> np.ndarray:
    """The logarithm of predicted over measured time."""
    model = CostModel(machine)
    predicted = [model.access_cost(each.table, each.layout, each.access).ns for each in probes]
    return np.asarray(np.log(predicted) - np.log([np.median(each.times) for each in probes]))


def fitted(
    start: Mapping[str, float],
    machine_with: Callable[[dict[str, float]], Machine],
    probes: Sequence[Probe],
    steps: int,
) -> dict[str, float]:
    """Gauss-Newton steps on the logarithms of the prices, which so stay positive."""

    def prices(logs: np.ndarray) -> dict[str, float]:
        return dict(zip(start, map(math.exp, logs), strict=True))

    logs = np.log(list(start.values()))
    for _ in range(steps):
        now = errors(machine_with(prices(logs)), probes)
        nudged = (
            errors(machine_with(prices(logs + step)), probes) for step in _NUDGE * np.eye(len(logs))
        )
        slopes = np.stack([(each - now) / _NUDGE for each in nudged], axis=1)
        weighted = slopes.T / np.maximum(np.abs(now), _ROBUST)
        damping = _DAMPING * len(probes) * np.eye(len(logs))
        logs -= np.clip(np.linalg.solve(weighted @ slopes + damping, weighted @ now), -0.7, 0.7)
    return {name: max(0.001, float(f"{price:.3g}")) for name, price in prices(logs).items()}
