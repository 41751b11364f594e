"""The files in v1/ open whole: each value in them still has its effect, and is not lost."""

import re
from pathlib import Path

import pytest

LAYOUTS = ["plain", "lines", "calibrated", "rules", "budget", "waivers", "storage"]
STORAGE_KEYS = ["frozen", "encodings", "evicted", "dictionaries", "filters", "indexes"]
EITHER = (0, 1)  # the verdict rests on prices, which may change
LOOSE = "--max-regression 1e9% --max-query-regression 1e9% --max-regret 1e9%"
PROFILE = (Path(__file__).parent / "v1" / "machine.yml").read_text(encoding="utf-8")


def assert_holds(found, saved):
    """All that was saved is found. Mappings may have gained keys."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(found[key], value)
    elif isinstance(saved, list):
        assert len(found) == len(saved)
        for pair in zip(found, saved, strict=True):
            assert_holds(*pair)
    else:
        assert found == saved


def design(tables):
    """The containers and storage of each table, with unordered lists sorted."""
    result = {}
    for name, table in tables.items():
        kept = {key: table[key] for key in ["containers", *STORAGE_KEYS] if key in table}
        for key in kept.keys() & {"encodings", "dictionaries"}:
            kept[key] = {form: sorted(columns) for form, columns in kept[key].items()}
        for key in kept.keys() & {"evicted", "indexes"}:
            kept[key] = sorted(kept[key])
        if "filters" in kept:
            kept["filters"] = sorted(kept["filters"], key=lambda f: (f["kind"], f["columns"]))
        result[name] = kept
    return result


def findings(check, kind):
    return {found["subject"]: found for found in check["findings"] if found["kind"] == kind}


def test_typed_schema_keeps_every_value(run, read):
    run("import schema.yml workload.yml -o again")
    saved, found = read("schema.yml"), read("again/schema.yml")
    # `import` spells these in its own way.
    saved["tables"]["loans"]["rows"] = 400_000
    columns = saved["tables"]["loans"]["columns"]
    columns["fee"]["nulls"] = 0.25
    extra = columns.pop("extra")
    for number in range(1, extra.pop("repeat") + 1):
        columns[f"extra_{number}"] = extra
    for dated in (columns["due"], saved["tables"]["members"]["columns"]["joined"]):
        dated.update(min=str(dated["min"]), max=str(dated["max"]))
    saved["views"]["late"] = {"sql": saved["views"]["late"]}
    for view in [*saved["views"].values(), *found["views"].values()]:
        view["sql"] = view["sql"].strip()
    assert_holds(found, saved)


def test_typed_workload_keeps_every_value(run, report, read):
    queries = report("recommend --effort 0")["queries"]
    saved = read("workload.yml")["queries"]
    assert {name: query["weight"] for name, query in queries.items()} == {
        query["name"]: query.get("weight", 1) for query in saved
    }
    assert_holds(
        queries["letters"]["accesses"] + queries["enrol"]["accesses"],
        [
            {"table": "members", "columns": ["id", "name", "town", "joined", "on"], "rows": 200},
            {"columns": ["town", "joined"], "rows": 20_000, "write": None},
            {"columns": ["name"], "rows": 64, "run": 8},
            {"columns": ["town"], "rows": 2, "write": "update"},
            {"rows": 3, "write": "append"},
        ],
    )
    assert {access["table"] for access in queries["member_loans"]["accesses"]} == {
        "members",
        "loans",
    }

    run("import schema.yml workload.yml -o again")
    again = read("again/workload.yml")
    found = {query["name"]: query for query in again["queries"]}
    assert found["open_fees"]["selectivity"] == {"loans.state": 0.02}
    for query in saved:
        if "sql" in query:
            kept = found[query["name"]]
            assert kept["sql"].split() == query["sql"].split()
            assert kept.get("dialect", again.get("dialect")) == query.get("dialect", "postgres")


def test_imported_files_keep_every_value(run, read):
    run("import imported/schema.yml imported/workload.yml -o again")
    for name in ("schema.yml", "workload.yml"):
        assert_holds(read(f"again/{name}"), read(f"imported/{name}"))
    run("recommend imported/schema.yml imported/workload.yml")


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_is_explained_as_saved(report, read, name):
    found = report(f"explain --layout {name}.yml --query by_town")["tables"]
    assert_holds(design(found), design(read(f"{name}.yml")["tables"]))


@pytest.mark.parametrize("name", LAYOUTS)
def test_updating_the_baseline_keeps_the_rest(run, read, name):
    saved = read(f"{name}.yml")
    run(f"check --layout {name}.yml --update-baseline {LOOSE}", EITHER)
    found = read(f"{name}.yml")
    baseline = saved.pop("baseline")
    assert_holds(found, saved)
    assert_holds(found["baseline"], {key: baseline[key] for key in ("objective", "model")})


@pytest.mark.parametrize("name", LAYOUTS)
def test_baseline_is_used_unless_the_model_has_changed(run, report, read, name):
    machine = "--machine machine.yml" if name == "calibrated" else ""
    saved = read(f"{name}.yml")["baseline"]
    check = report(f"check --layout {name}.yml {machine}", EITHER)
    assert (check["objective"], check["model"]) == (saved["objective"], saved["model"])
    assert not findings(check, "drift")

    run(f"recommend --effort 0 -o now.yml {machine}")
    if read("now.yml")["baseline"]["model_version"] == saved["model_version"]:
        assert not findings(check, "baseline")
        for query, entry in saved["queries"].items():
            assert check["queries"][query]["before"] == pytest.approx(entry["cost"])
            # Any other cause means that a saved hash, weight or row count was misread.
            assert set(check["queries"][query]["causes"]) <= {"unknown"}


def test_rules_are_kept_and_obeyed(report, read):
    tables = report("recommend --from rules.yml -o new.yml")["tables"]
    assert_holds(read("new.yml")["rules"], read("rules.yml")["rules"])
    assert all(len(table["containers"]) <= 2 for table in tables.values())
    groups = [set(container["columns"]) for container in tables["loans"]["containers"]]
    assert any({"fee", "slip"} <= group for group in groups)
    assert not any({"state", "due"} <= group for group in groups)


def test_regret_is_measured_within_the_rules(report):
    within = report("check --layout rules.yml --update-baseline", EITHER)["regret"]
    rules_removed = re.sub(r"rules:\n(  .*\n)+", "", Path("rules.yml").read_text())
    Path("free.yml").write_text(rules_removed)
    assert report("check --layout free.yml --update-baseline", EITHER)["regret"] > within


@pytest.mark.parametrize(("name", "budget"), [("budget", 24_039_462), ("storage", 64 * 2**20)])
def test_budget_is_kept(report, name, budget):
    assert report(f"recommend --from {name}.yml")["memory"]["budget"] == budget


def test_outgrown_budget_fails(report, edit):
    edit("schema.yml", "rows: 4e5", "rows: 4e7")
    edit("schema.yml", "max: 400000", "max: 40000000")
    assert findings(report("check --layout budget.yml", (1,)), "budget")


def test_waivers_survive_a_new_recommendation(run, read):
    saved = read("waivers.yml")["waivers"]
    run("recommend -o waivers.yml")
    assert_holds(read("waivers.yml")["waivers"], saved)


def test_query_waivers_waive_up_to_their_limit_and_date(run, report, edit):
    def waived():
        check = report("check --layout waivers.yml", EITHER)
        return {name: f["waived"] for name, f in findings(check, "query-regression").items()}

    run("check --layout waivers.yml --update-baseline")
    edit("schema.yml", "rows: 20_000", "rows: 60_000")
    assert_holds(
        waived(),
        {"by_town": "The town report grows in spring.", "letters": "Letters: sent at night."},
    )
    edit("schema.yml", "rows: 60_000", "rows: 6_000_000")
    assert_holds(waived(), {"by_town": None, "letters": "Letters: sent at night."})
    edit("schema.yml", "rows: 6_000_000", "rows: 60_000")
    edit("waivers.yml", "2999-06-30", "2019-06-30")
    assert waived()["by_town"] is None


def test_regression_and_regret_waivers_waive(run, report, edit):
    edit("waivers.yml", "padding: 12", "padding: 0")
    edit("waivers.yml", "[state]\n      padding: 0", "[state]\n      padding: 60")
    run("check --layout waivers.yml --update-baseline")
    edit("schema.yml", "rows: 20_000", "rows: 22_000")
    check = report("check --layout waivers.yml --max-regression 0")
    assert findings(check, "regression")[None]["waived"] == "More members were expected."
    assert findings(check, "regret")[None]["waived"] == "The move waits for the new server."


def test_budget_waiver_has_expired(report, edit):
    def waived():
        check = report("check --layout waivers.yml --update-baseline", EITHER)
        return findings(check, "budget")[None]["waived"]

    edit("waivers.yml", "version: 1\ntables:", "version: 1\nrules: {memory_budget: 25MB}\ntables:")
    assert waived() is None
    edit("waivers.yml", "2020-01-31", "2999-01-31")
    assert waived() == "More memory is on order."


def test_profile_sets_the_prices(report):
    def price(profile):
        found = report(f"recommend --effort 0 --machine {profile}")
        assert found["machine"] == "calibrated"
        return found["cost"]["row"]

    doubled = re.sub(r"\d+\.\d+", lambda figure: str(2 * float(figure[0])), PROFILE)
    Path("slow.yml").write_text(doubled)
    Path("wide.yml").write_text(PROFILE.replace("line: 64 B", "line: 128 B"))
    saved = price("machine.yml")
    assert price("slow.yml")["ns"] > 1.5 * saved["ns"]
    assert price("wide.yml")["lines"] < saved["lines"]


def test_every_figure_of_the_profile_is_read(run, read):
    def profile_hash(text):
        Path("other.yml").write_text(text)
        run("recommend imported/schema.yml imported/workload.yml --machine other.yml -o new.yml")
        return read("new.yml")["baseline"]["machine_hash"]

    saved = profile_hash(PROFILE)
    for figure in re.finditer(r"(\w+): ([\d.]+)", PROFILE):
        if figure[1] != "version":
            doubled = f"{2 * float(figure[2]):g}"
            changed = PROFILE[: figure.start(2)] + doubled + PROFILE[figure.end(2) :]
            assert profile_hash(changed) != saved, figure[0]
