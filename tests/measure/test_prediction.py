"""The model against the simulator, and calibration against times of known prices."""

import random
from dataclasses import asdict, replace
from types import SimpleNamespace

import numpy as np
import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, as_rows
from hyrise_advisor.engine.storage.containers import Containers
from hyrise_advisor.measure.calibration.fitting import fitted
from hyrise_advisor.measure.meters import SimulatedLines
from hyrise_advisor.measure.simulator import CacheSimulator
from hyrise_advisor.measure.trials import placed_rows
from hyrise_advisor.model import CostModel
from tests.model.cases import random_columns, random_layout, random_table, table_of


def test_predicted_lines_are_within_1_percent_of_simulated_ones_from_10_000_lines():
    rng, places, errors = random.Random(0), np.random.default_rng(0), []
    model, simulator = CostModel(DEFAULT_MACHINE), CacheSimulator(DEFAULT_MACHINE)
    for _ in range(150):
        table = random_table(rng, 300_000)
        layout, columns = random_layout(rng, table), random_columns(rng, table)
        share, run = rng.choice([1, 0.6, 0.2, 0.05, 0.02]), rng.choice([1, 1, 5, 40])
        access = Access("t", columns, share * table.rows, run if share < 1 else 1)
        predicted = model.access_cost(table, layout, access).lines
        if predicted >= 10_000:
            containers, meter = Containers(table, layout, table.rows, 64), SimulatedLines(simulator)
            rows = placed_rows(access, table.rows, places)
            containers.read(containers.stage(columns, len(rows)), rows, meter)
            errors.append(abs(predicted / meter.figures[None] - 1))
    assert len(errors) > 100
    assert max(errors) < 0.01


def test_the_fit_finds_the_prices_that_made_the_times_despite_an_outlier():
    def machine_with(prices):
        return replace(DEFAULT_MACHINE, work=replace(DEFAULT_MACHINE.work, **prices))

    true, probes = {"value": 2.0, "byte": 0.1, "page_walk": 40.0}, []
    for widths in ([4] * 3, [4] * 50, [200, 8]):
        for rows in (10**3, 10**5, 10**7):
            table = table_of(10**8, *widths)
            access, layout = Access("t", table.column_names, rows), as_rows(table)
            ns = CostModel(machine_with(true)).access_cost(table, layout, access).ns
            probes.append(SimpleNamespace(table=table, layout=layout, access=access, times=[ns]))
    probes.append(SimpleNamespace(**vars(probes[0]) | {"times": [5 * probes[0].times[0]]}))
    start = {name: asdict(DEFAULT_MACHINE.work)[name] for name in true}
    assert fitted(start, machine_with, probes, steps=20) == pytest.approx(true, rel=0.15)
