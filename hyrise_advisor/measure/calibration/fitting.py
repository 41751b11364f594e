"""Fits some of a machine's prices, so that the model predicts the probes' times."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from hyrise_advisor.catalog import Machine
from hyrise_advisor.measure.calibration.probes import Probe
from hyrise_advisor.measure.calibration.timing import rounded
from hyrise_advisor.model import CostModel

# These three are on the scale of logarithms, where 0.02 is about 2%.
_NUDGE = 0.02  # the change of a price from which its slope is taken
_LARGEST_STEP = 0.7  # so that one step at most doubles or halves a price
_OUTLIER_ERROR = 0.1  # a larger error counts by its size, and not by its square
_DAMPING = 0.01  # shortens the steps of a price that the probes say little about
_LOWEST_PRICE = 0.001  # nanoseconds


def log_errors(machine: Machine, probes: Sequence[Probe]) -> np.ndarray:
    """For each probe, the logarithm of its predicted time over its median measured time."""
    model = CostModel(machine)
    predicted = [model.access_cost(each.table, each.layout, each.access).ns for each in probes]
    return np.asarray(np.log(predicted) - np.log([np.median(each.times) for each in probes]))


def fitted(
    start: Mapping[str, float],
    machine_with: Callable[[dict[str, float]], Machine],
    probes: Sequence[Probe],
    steps: int,
) -> dict[str, float]:
    """The prices, by name, at which the model best predicts the probes' times.

    `start` has a first guess for each price, and `machine_with` makes a machine from such prices.
    The method is Gauss-Newton, reweighted against outliers, for a fixed number of `steps`. It works
    on the logarithms of the prices, which therefore stay positive.
    """

    def prices(logs: np.ndarray) -> dict[str, float]:
        return dict(zip(start, map(math.exp, logs), strict=True))

    def errors_at(logs: np.ndarray) -> np.ndarray:
        return log_errors(machine_with(prices(logs)), probes)

    logs = np.log(list(start.values()))
    identity = np.eye(len(logs))
    for _ in range(steps):
        errors = errors_at(logs)
        by_price = [(errors_at(logs + nudge) - errors) / _NUDGE for nudge in _NUDGE * identity]
        slopes = np.stack(by_price, axis=1)  # [probe, price]
        weighted = slopes.T / np.maximum(np.abs(errors), _OUTLIER_ERROR)
        damping = _DAMPING * len(probes) * identity
        step = np.linalg.solve(weighted @ slopes + damping, weighted @ errors)
        logs -= np.clip(step, -_LARGEST_STEP, _LARGEST_STEP)
    return {name: max(_LOWEST_PRICE, rounded(price)) for name, price in prices(logs).items()}
