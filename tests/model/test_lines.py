"""Predicted lines against lines counted address by address."""

import random
from itertools import product
from statistics import fmean, stdev

import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, Cost, Machine, as_rows
from hyrise_advisor.model import CostModel
from tests.model.cases import random_columns, random_layout, random_table, table_of

MODEL = CostModel(DEFAULT_MACHINE)


def count_lines(table, layout, columns, rows, line=64):
    touched = set()
    for number, container in enumerate(layout):
        widths = [table.by_name[name].width for name in container.columns]
        stride = sum(widths) + container.padding
        for place, name in enumerate(container.columns):
            if name in columns:
                offset = sum(widths[:place])
                for row in rows:
                    first = row * stride + offset
                    lines = range(first // line, (first + widths[place] - 1) // line + 1)
                    touched.update((number, each) for each in lines)
    return len(touched)


def random_case(rng, rows):
    table = random_table(rng, rows)
    return table, random_layout(rng, table), random_columns(rng, table)


def draw_runs(rng, table_rows, covered, run, density):
    """Runs with gaps of geometric length, begun well before the table so they start anywhere."""
    mean_gap = run * (1 - covered) / covered
    rows, row = [], -rng.randrange(2000, 4000)
    while row < table_rows:
        while rng.random() < mean_gap / (1 + mean_gap):
            row += 1
        length = int(run) + (rng.random() < run % 1)
        rows += [each for each in range(row, row + length) if rng.random() < density]
        row += length
    return [row for row in rows if 0 <= row < table_rows]


@pytest.mark.parametrize("line", [32, 64, 128])
def test_scans_are_exact(line):
    model = CostModel(Machine("m", line, (), DEFAULT_MACHINE.memory))
    rng = random.Random(line)
    for _ in range(300):
        table, layout, columns = random_case(rng, rng.choice([0, 1, 2, rng.randrange(300)]))
        predicted = model.access_cost(table, layout, Access("t", columns, table.rows))
        assert predicted.lines == count_lines(table, layout, columns, range(table.rows), line)


@pytest.mark.parametrize("seed", range(20))
def test_scattered_selections_equal_the_mean_over_every_set_of_rows(seed):
    rng = random.Random(seed)
    table, layout, columns = random_case(rng, 7)
    share = rng.random()
    expected = 0
    for picks in product([False, True], repeat=7):
        rows = [row for row in range(7) if picks[row]]
        chance = share ** len(rows) * (1 - share) ** (7 - len(rows))
        expected += chance * count_lines(table, layout, columns, rows)
    predicted = MODEL.access_cost(table, layout, Access("t", columns, 7 * share))
    assert predicted.lines == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("covered", "run", "density"),
    [
        (0.02, 1, 1),
        (0.5, 1, 1),
        (0.3, 1, 0.2),
        (0.1, 4, 1),
        (0.6, 30, 1),
        (0.2, 2.5, 1),
        (0.2, 30, 0.1),
        (0.9, 4, 0.1),
        (0.5, 2.5, 0.3),
        (1.0, 10, 0.05),
    ],
)
def test_selections_are_within_sampling_error(covered, run, density):
    rng = random.Random(f"{covered} {run} {density}")
    narrow = table_of(4000, 4)
    for table, layout, columns in [(narrow, as_rows(narrow), ("a1",)), random_case(rng, 4000)]:
        counts = [
            count_lines(table, layout, columns, draw_runs(rng, 4000, covered, run, density))
            for _ in range(36)
        ]
        access = Access("t", columns, 4000 * covered * density, run, density)
        predicted = MODEL.access_cost(table, layout, access).lines
        assert predicted == pytest.approx(fmean(counts), abs=4 * stdev(counts) / 6 + 0.01)


@pytest.mark.parametrize("seed", range(30))
def test_an_append_equals_the_mean_over_every_alignment(seed):
    rng = random.Random(seed)
    table, layout, columns = random_case(rng, rng.choice([0, 1000]))
    rows = rng.choice([1, 2, 5, 70])
    counts = [count_lines(table, layout, columns, range(end, end + rows)) for end in range(64)]
    predicted = MODEL.access_cost(table, layout, Access("t", columns, rows, write="append"))
    assert predicted.lines == pytest.approx(fmean(counts))


def test_an_update_touches_the_lines_of_a_read():
    table, layout, columns = random_case(random.Random(0), 10_000)
    read, update = (Access("t", columns, 50, write=write) for write in (None, "update"))
    lines = [MODEL.access_cost(table, layout, access).lines for access in (read, update)]
    assert lines[0] == lines[1] > 0


def test_one_row_of_a_huge_table_is_not_lost_to_rounding():
    table = table_of(10**17, 4)
    cost = MODEL.access_cost(table, as_rows(table), Access("t", ("a1",), 1))
    assert cost.lines == pytest.approx(1)


@pytest.mark.parametrize("kind", ["exact", "paper"])
@pytest.mark.parametrize(
    ("table_rows", "columns", "rows"), [(0, ("a1",), 1), (9, ("a1",), 0), (9, (), 9)]
)
def test_reading_nothing_is_free(kind, table_rows, columns, rows):
    table, model = table_of(table_rows, 4), CostModel(DEFAULT_MACHINE, kind)
    access = Access("t", columns, rows)
    assert model.access_cost(table, as_rows(table), access) == Cost()
    assert model.least_cost(table, access) == Cost()
