import importlib
import json
from dataclasses import replace

import pytest

import hyrise_advisor.measure
from hyrise_advisor.catalog import row_layout
from hyrise_advisor.formats import load_schema, write_text
from hyrise_advisor.formats.document import dump_document
from hyrise_advisor.formats.layout.tables import tables_section
from tests.measure.fakes import use_small_caches

pytestmark = pytest.mark.usefixtures("project")

# Timings differ from run to run, so no test here relies on the verdict that they give.
SMALL = "validate --scale 5% --counters simulated --seconds 0.01"


@pytest.fixture(autouse=True)
def small_caches(monkeypatch):
    use_small_caches(monkeypatch)


def test_the_workload_runs_on_three_layouts(run):
    result = run(f"{SMALL} --format json")
    report = json.loads(result.stdout)
    assert result.exit_code == (1 if report["verdict"] == "refuted" else 0)
    assert (report["results_match"], report["counters"]) == (True, "simulated")
    assert report["scale"] == 0.05
    modes = {name: query["mode"] for name, query in report["queries"].items()}
    assert modes == {"lookup": "executed", "report": "executed", "by_hand": "replayed"}
    assert "%" in result.stderr


def test_a_layout_file_and_a_table(run):
    layout = tables_section(row_layout(load_schema("schema.yml")))
    write_text("rows.yml", dump_document({"tables": layout}))
    report = json.loads(run(f"{SMALL} --layout rows.yml --table orders --format json").stdout)
    assert (report["same_as"], list(report["queries"])) == ("row", ["lookup", "report"])


@pytest.mark.parametrize(("verdict", "code"), [("inconclusive", 0), ("refuted", 1)])
def test_only_a_refuted_layout_fails(run, monkeypatch, verdict, code):
    measure = hyrise_advisor.measure.validate

    def overruled(schema, workload, layout, options, *others):
        assert options.measuring.max_memory == 2 * 2**30
        return replace(measure(schema, workload, layout, options, *others), verdict=verdict)

    monkeypatch.setattr(hyrise_advisor.measure, "validate", overruled)
    result = run(f"{SMALL} --max-memory 2GiB")
    assert result.exit_code == code
    assert result.stdout.startswith(f"{verdict.capitalize()}: ")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--scale 0", "not a number above 0"),
        ("--scale nan", "not a number above 0"),
        ("--max-memory lots", "like 512MiB"),
        ("--layout absent.yml", "absent.yml: cannot read"),
    ],
)
def test_bad_options(run, options, message):
    result = run(f"validate {options}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_calibrate_writes_a_measured_profile_that_recommend_takes(run, project, monkeypatch):
    # Its function has the module's name in the package, so a dotted path would not find it.
    module = importlib.import_module("hyrise_advisor.measure.calibration.calibrate")
    monkeypatch.setattr(module, "_CONTAINER_BYTES", (2**20, 2**21))
    monkeypatch.setattr(module, "_READS_PER_CONTAINER", 6)
    assert "sequential" in run("calibrate --seconds 1 -o here.yml").stdout
    assert "origin: measured" in (project / "here.yml").read_text()
    assert "calibrated machine" in run("recommend --machine here.yml").stdout
