import json
import math

from hyrise_advisor.catalog import Workload
from hyrise_advisor.report.json_report import advice_json, validation_json


def test_advice(advice_of):
    report = json.loads(advice_json(advice_of()))
    assert (report["version"], report["skipped"], report["warnings"]) == (1, [], [])
    table = report["tables"]["t"]
    assert (table["columns"], table["rows"], table["optimal"]) == (["a", "b", "c"], 1000, False)
    assert table["containers"][0] == {"columns": ["a", "b"], "padding": 8}
    costs = {
        "recommended": {"lines": 50, "ns": 100},
        "row": {"lines": 200, "ns": 400},
        "column": {"lines": 100, "ns": 200},
    }
    assert report["cost"] == {**costs, "lower_bound": {"lines": 5, "ns": 10}}
    query = report["queries"]["q"]
    assert (query["weight"], query["cost"]) == (1, costs)
    assert query["accesses"][0].items() >= {"table": "t", "columns": ["a"], "rows": 10}.items()


def test_validation(validation_of):
    report = json.loads(validation_json(validation_of(), Workload(())))
    summary = [report[key] for key in ("version", "counters", "scale", "results_match", "verdict")]
    assert summary == [1, "simulated", 0.1, True, "confirmed"]
    assert report["layouts"]["row"]["predicted"] == {"lines": 123e3, "ns": 456e3}
    assert report["layouts"]["row"]["measured"] == {"lines": 111e3, "ns": 888e3}
    assert report["queries"]["q"]["mode"] == "executed"
    assert report["queries"]["q"]["layouts"]["column"]["measured"]["ns"] == 444e3


def test_what_was_not_measured_is_null(validation_of):
    report = json.loads(validation_json(validation_of(row=(math.nan, 0, math.inf)), Workload(())))
    assert report["layouts"]["row"]["measured"]["ns"] is None
    assert report["speedup"]["row"]["high"] is None
