"""Appendices B and F of Grund et al. 2010."""

import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, Container
from hyrise_advisor.model import MODELS, CostModel
from hyrise_advisor.search.layout.layouters import layouter
from hyrise_advisor.search.layout.problem import Demand, Problem
from tests.model.cases import table_of

ROWS = 1_000_000


def problem_of(table, kind, *demands):
    weighted = (Demand(Access("t", columns, rows), weight) for columns, rows, weight in demands)
    return Problem(table, tuple(weighted), CostModel(DEFAULT_MACHINE, kind), "lines")


def groups(problem):
    return sorted(
        sorted(container.columns) for container in layouter("candidate")(problem).containers
    )


def appendix_b(kind, lookups):
    table = table_of(ROWS, 4, 4, 4, 4)
    return problem_of(
        table,
        kind,
        (("a1", "a2", "a4"), ROWS, 1),
        (("a2", "a3", "a4"), ROWS, 1),
        (table.column_names, 1, lookups),
    )


@pytest.mark.parametrize("kind", MODELS)
def test_appendix_b_has_three_primary_partitions(kind):
    partitions = appendix_b(kind, 1).partitions
    assert list(partitions) == [("a1",), ("a2", "a4"), ("a3",)]


@pytest.mark.parametrize("kind", MODELS)
def test_appendix_b_merges_once_lookups_outweigh_the_overhead_of_scans(kind):
    # One container adds 4 bytes a row to each of two scans, and saves two lines a lookup.
    even = 2 * ROWS * 4 / 64 / 2
    assert groups(appendix_b(kind, 0.99 * even)) == [["a1"], ["a2", "a4"], ["a3"]]
    assert groups(appendix_b(kind, 1.01 * even)) == [["a1", "a2", "a3", "a4"]]


# The paper gives ten attributes of 56 bytes in all, but not each one's width.
TABLE_F = table_of(ROWS, 4, 4, 4, 4, 4, 4, 8, 8, 8, 8)
REST = TABLE_F.column_names[1:]
REST_BUT_A4 = tuple(name for name in REST if name != "a4")


def appendix_f(kind, oltp_per_olap, oltp_share=0.005, olap_share=0.55):
    """Both queries scan a1; one then fetches whole rows, the other a4."""
    return problem_of(
        TABLE_F,
        kind,
        (("a1",), ROWS, oltp_per_olap),
        (TABLE_F.column_names, ROWS * oltp_share, oltp_per_olap),
        (("a1",), ROWS, 1),
        (("a1", "a4"), ROWS * olap_share, 1),
    )


@pytest.mark.parametrize("kind", MODELS)
def test_appendix_f_switches_layouts_where_equation_25_says(kind):
    first = (Container(("a1",)), Container(REST, padding=12))
    second = (Container(("a1",)), Container(("a4",)), Container(REST_BUT_A4, padding=16))

    def first_minus_second(oltp_per_olap):
        problem = appendix_f(kind, oltp_per_olap)
        return problem.cost(first).lines - problem.cost(second).lines

    even = first_minus_second(0) / (first_minus_second(0) - first_minus_second(1))
    assert even == pytest.approx(100, rel=0.1)  # the paper's figure for these selectivities
    assert groups(appendix_f(kind, 0.98 * even)) == [["a1"], sorted(REST_BUT_A4), ["a4"]]
    assert groups(appendix_f(kind, 1.02 * even)) == [["a1"], sorted(REST)]


@pytest.mark.parametrize("kind", MODELS)
def test_appendix_f_disjoint_queries_get_a_container_each(kind):
    table = table_of(ROWS, *[4] * 8)
    pairs = [table.column_names[start::4] for start in range(4)]
    problem = problem_of(table, kind, *[(pair, ROWS * 0.01, 1) for pair in pairs])
    assert groups(problem) == [list(pair) for pair in pairs]
