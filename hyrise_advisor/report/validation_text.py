"""A validation as text: the verdict, then predicted beside measured."""

from __future__ import annotations

from collections.abc import Callable

from hyrise_advisor.catalog import Cost
from hyrise_advisor.report import validation_wording as words
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.wording import LAYOUT_NAMES, count, duration
from hyrise_advisor.results.validation import Validation


def validation_text(validation: Validation, page: Page) -> str:
    """Write the report of `validate` on an empty page, and return the page's text."""
    page.paragraph(words.verdict(validation))
    _write_totals(page, validation)
    if validation.memory:
        page.section(words.built_memory_line(validation.memory))
    # A row holds six times. The query's name fits beside them only if their units have no space.
    _write_by_query(page, validation, "Time", lambda cost: duration(cost.ns).replace(" ", ""))
    _write_by_query(page, validation, "Cache lines", lambda cost: count(cost.lines))
    _write_what_ran(page, validation)
    return page.text()


def _write_totals(page: Page, validation: Validation) -> None:
    """Add the workload's weighted cost on each layout, the speedups, and how they were measured.

    The predicted and the measured time are those spent in table storage. The last column is the
    measured time with all other work, such as hashing and sorting.
    """
    page.section(f"{words.TOTALS_TITLE}:")
    page.table(
        (
            "\nlayout",
            "time\npredicted",
            "time\nmeasured",
            "lines\npredicted",
            f"lines\n{words.lines_origin(validation)}",
            "time with\nall other work",
        ),
        [
            # "pax" is the only name that `LAYOUT_NAMES` lacks.
            (LAYOUT_NAMES.get(name, "PAX"), *words.total_figures(total))
            for name, total in validation.measurements
        ],
    )
    speedups = words.speedups_over_baselines(validation) | {"PAX": validation.over_pax}
    page.section(words.speedup_line(speedups))
    page.paragraph(words.method_line(validation))


def _write_by_query(
    page: Page, validation: Validation, title: str, show: Callable[[Cost], str]
) -> None:
    """Add a table of each query's predicted and measured cost on the layout, rows and columns.

    `show` picks one figure of a cost, its time or its lines, and formats it. `title` names it.
    """
    page.section(f"{title} of one run, predicted / measured:")
    pairs = {
        name: [(show(each.predicted), show(each.measured)) for _, each in query.layouts.items()]
        for name, query in validation.queries.items()
    }
    # Padding every measured figure to one width keeps the slashes below each other.
    width = max((len(measured) for row in pairs.values() for _, measured in row), default=0)
    page.table(
        ("query", *LAYOUT_NAMES.values()),
        [
            (name, *(f"{predicted} / {measured:>{width}}" for predicted, measured in row))
            for name, row in pairs.items()
        ],
    )


def _write_what_ran(page: Page, validation: Validation) -> None:
    """Add how each query ran, its estimated and actual rows, and whether the layouts agreed."""
    page.section("What ran, and the rows that one run read or wrote:")
    page.table(
        ("query", "weight", "mode", "estimated", "actual", "results"),
        [
            (
                name,
                count(query.weight),
                query.mode,
                count(query.estimated_rows),
                count(query.actual_rows),
                "equal" if query.results_match else "DIFFER",
            )
            for name, query in validation.queries.items()
        ],
    )
    replayed = {name: query.reason for name, query in validation.queries.items() if query.reason}
    if replayed:
        page.section("Of these queries only the accesses ran, not the SQL:")
        for name, reason in replayed.items():
            page.paragraph(f"  {name}: {reason}")
