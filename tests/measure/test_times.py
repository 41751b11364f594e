"""Times from the stopwatch to the report, where each layout has a known time for a row."""

import json
from itertools import count

import pytest
from click.testing import CliRunner

from hyrise_advisor.cli import main
from hyrise_advisor.engine import Database
from hyrise_advisor.measure.meters import Stopwatch
from tests.measure.fakes import CALL_NS

SCHEMA = "tables: {t: {rows: 1_000_000, key: [id], columns: {id: int, a: int, b: int}}}"
WORKLOAD = """
queries:
  - {name: scan, weight: 2, access: [{table: t, columns: [a]}]}
  - {name: lookup, weight: 1000, sql: "select a from t where id = ?"}
"""
HYBRID = "tables: {t: {containers: [{columns: [id, a]}, {columns: [b]}]}}"
SCALE = 0.01  # which leaves 20,000 rows
WEIGHTED_ROWS = 2 * 1_000_000 + 1000 * 1


def name_of(database):
    containers = database.tables["t"].containers
    if containers.is_pax:
        return "pax"
    return {1: "row", 2: "recommended", 3: "column"}[len(containers.layout)]


@pytest.fixture
def validate(tmp_path, monkeypatch, clock, small_caches):
    """Run the command, with `ns_a_row(layout's name)` as the time that a row takes in storage."""
    monkeypatch.chdir(tmp_path)
    for name, text in {"schema": SCHEMA, "workload": WORKLOAD, "layout": HYBRID}.items():
        (tmp_path / f"{name}.yml").write_text(text)
    rehearsal, run_pass = Database.rehearsal, Stopwatch.run

    def run(ns_a_row, options=""):
        rates = []

        def rehearse(database):
            rates.append(ns_a_row(name_of(database)))
            return rehearsal(database)

        def run_charged(watch, work):
            run_pass(watch, clock.charging(work, rates[-1]))

        monkeypatch.setattr(Database, "rehearsal", rehearse)
        monkeypatch.setattr(Stopwatch, "run", run_charged)
        line = f"validate --layout layout.yml --scale {SCALE} --counters simulated {options}"
        return CliRunner().invoke(main, line, catch_exceptions=False)

    return run


WINNING = {"recommended": 10, "row": 40, "column": 20, "pax": 70}


def test_each_layouts_time_reaches_the_json_under_its_own_name(validate):
    report = json.loads(validate(WINNING.get, "--format json").stdout)
    for name, ns in WINNING.items():
        scan, lookup = (report["queries"][query]["layouts"][name] for query in ("scan", "lookup"))
        assert scan["measured"]["ns"] == pytest.approx(1_000_000 * ns)  # a scan grows to full size
        assert lookup["measured"]["ns"] == pytest.approx(ns)  # and a lookup does not
        assert report["layouts"][name]["measured"]["ns"] == pytest.approx(WEIGHTED_ROWS * ns)
        # The whole time has the scan's one call too, and none of the stopwatch's own.
        assert scan["whole_ns"] == pytest.approx(1_000_000 * ns + 50 * CALL_NS)
    for name, ratio in {"row": 4, "column": 2, "pax": 7}.items():
        expected = {"ratio": ratio, "low": ratio, "high": ratio}
        assert report["speedup"][name] == pytest.approx(expected)
    assert (report["verdict"], report["repeats"]) == ("confirmed", 9)


def test_each_prediction_stands_beside_its_own_layout(validate):
    scan = json.loads(validate(WINNING.get, "--format json").stdout)["queries"]["scan"]["layouts"]
    for name, bytes_a_row in {"recommended": 8, "row": 12, "column": 4, "pax": 4}.items():
        for figure in ("predicted", "measured"):
            lines = scan[name][figure]["lines"]
            assert lines == pytest.approx(1_000_000 * bytes_a_row / 64, rel=0.02), (name, figure)


def words_of(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("output_format", ["text", "markdown", "html"])
def test_the_report_names_the_speedup_over_each_baseline(validate, output_format):
    words = words_of(validate(WINNING.get, f"--format {output_format}"))
    assert "the layout ran 4.0x faster than rows and 2.0x faster than columns." in words
    assert "over rows 4.00 (4.00 to 4.00); over columns 2.00 (2.00 to 2.00)" in words
    assert output_format == "html" or "over PAX 7.00 (7.00 to 7.00)." in words


@pytest.mark.parametrize("baseline", ["row", "column"])
def test_a_faster_baseline_refutes_and_is_named(validate, baseline):
    result = validate((WINNING | {baseline: 2}).get)
    assert result.exit_code == 1
    assert words_of(result).startswith(f"Refuted: use {baseline}s, which ran 5.0x faster")


def test_a_baseline_that_is_as_fast_leaves_it_inconclusive(validate):
    result = validate((WINNING | {"column": 10}).get)
    assert result.exit_code == 0
    assert words_of(result).startswith("Inconclusive: use columns")


@pytest.mark.parametrize(("seconds", "fewest", "most"), [(1e-6, 9, 9), (0.3, 10, 98), (60, 99, 99)])
def test_noisy_times_are_repeated_until_the_seconds_are_spent(validate, seconds, fewest, most):
    calls = count()

    def noisy(name):
        return WINNING[name] * (1 + next(calls) * 7919 % 101 // 10)

    report = json.loads(validate(noisy, f"--format json --seconds {seconds}").stdout)
    assert fewest <= report["repeats"] <= most
