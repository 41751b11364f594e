"""The paper's equations, against figures worked out from them."""

import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, Access, InputError, as_rows
from hyrise_advisor.model import CostModel
from tests.model.cases import table_of


def lines(kind, widths, columns, share=1.0):
    table = table_of(1_000_000, *widths)
    access = Access("t", columns, table.rows * share)
    return CostModel(DEFAULT_MACHINE, kind).access_cost(table, as_rows(table), access).lines


def test_the_selection_of_the_original_implementation():
    assert lines("paper", [8, 4], ("a1",), 0.02) == pytest.approx(19_555.2, abs=0.05)
    assert lines("exact", [8, 4], ("a1",), 0.02) == pytest.approx(20_274.7, abs=0.05)


@pytest.mark.parametrize(
    ("widths", "columns", "share", "per_row"),
    [
        pytest.param([8, 32], ("a1",), 1, 40 / 64, id="gap too small to skip"),
        pytest.param([8, 248], ("a1",), 1, 1, id="partial projection"),
        pytest.param([60, 8, 188], ("a2",), 1, 2, id="across a line boundary"),
        pytest.param([4, 124, 4, 124], ("a1", "a3"), 1, 2, id="two independent projections"),
        pytest.param([4, 152, 4], ("a1", "a3"), 1, 1.5, id="last joined to the next row's first"),
        pytest.param([8, 248], ("a1",), 0.1, 0.1, id="independent selection"),
    ],
)
def test_equations(widths, columns, share, per_row):
    assert lines("paper", widths, columns, share) == pytest.approx(per_row * 1_000_000)


@pytest.mark.parametrize(("width", "share", "error"), [(4, 0.1, -0.21), (100, 0.5, 0.50)])
def test_equation_14_is_off(width, share, error):
    paper, exact = (lines(kind, [width], ("a1",), share) for kind in ("paper", "exact"))
    assert paper / exact - 1 == pytest.approx(error, abs=0.005)


def test_an_unknown_model_is_an_input_error():
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        CostModel(DEFAULT_MACHINE, "papr")
