"""Every command, option, choice, default and exit code of the release."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

SOURCE = "--dialect --rows --data --strict"
OPTIONS = {
    "init": "--example=shop|erp --force",
    "import": f"{SOURCE} -o --output --force",
    "recommend": f"""{SOURCE} --machine -o --output --memory-budget --objective=time|lines
        --model=exact|paper --algorithm=auto|candidate|divide|incremental|hillclimb --from --effort
        --max-padding --max-containers --together --apart --table
        --format=text|json|markdown|html""",
    "validate": f"""{SOURCE} --machine --layout --memory-budget --scale --max-memory
        --counters=auto|hardware|simulated --seconds --table --format=text|json|markdown|html""",
    "calibrate": "-o --output --seconds",
    "check": f"""{SOURCE} --machine --layout --max-regression --max-query-regression --max-regret
        --update-baseline --format=text|json|markdown|github|junit""",
    "explain": f"""{SOURCE} --machine --layout --query --objective=time|lines --model=exact|paper
        --table --format=text|json|markdown""",
    "query": """--layout --data --dialect --threads --materialize=late|early --as-of --write-plan
        --format=text|json|csv""",
    "export": "--to=hyrise|c|numpy --table --dialect",
}
SQL_FILES = "sources/dump.sql sources/queries.sql"
SQL_INPUTS = f"{SQL_FILES} --dialect postgres --rows sources/rows.csv --data sources/data"
QUICK = "--scale 0.02 --seconds 0.01"
BIRDS = "query sources/dump.sql --data sources/data"
EITHER = (0, 1)  # the verdict rests on a timing


def described(help_text):
    """Maps each option in a help text to its entry."""
    entries = re.split(r"\n  (?=-)", help_text)[1:]
    return {
        name: " ".join(entry.split())
        for entry in entries
        for name in re.match(r"-[\w-]+(, -[\w-]+)*", entry)[0].split(", ")
    }


@pytest.mark.parametrize("command", OPTIONS)
def test_every_option_and_choice_is_offered(run, command):
    assert command in run("--help")
    entries = described(run(f"{command} -h"))
    for option in OPTIONS[command].split():
        name, _, choices = option.partition("=")
        assert name in entries
        assert set(re.findall(r"\w+", choices)) <= set(re.findall(r"\w+", entries[name]))


@pytest.mark.parametrize(
    ("command", "option", "default"),
    [
        ("calibrate", "--output", "machine.yml"),
        ("calibrate", "--seconds", "40"),
        ("validate", "--seconds", "15"),
        ("validate", "--counters", "auto"),
        ("validate", "--max-memory", "4 ?GiB"),
        ("recommend", "--algorithm", "auto"),
        ("query", "--layout", "column"),
        ("query", "--threads", "1"),
        ("query", "--materialize", "late"),
    ],
)
def test_defaults_that_no_quick_run_shows(run, command, option, default):
    assert re.search(rf"default: {default}\b", described(run(f"{command} --help"))[option])


def test_runs_as_a_module(request, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath))
    program = [sys.executable, "-m", "hyrise_advisor"]
    done = subprocess.run([*program, "recommend", "--format", "json"], capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["version"]) == (0, 1)
    failed = subprocess.run([*program, "recommend", "no.yml", "no.yml"], capture_output=True)
    assert (failed.returncode, failed.stdout) == (2, b"")
    assert b"no.yml" in failed.stderr

    monkeypatch.setenv("_HYRISE_ADVISE_COMPLETE", "zsh_source")
    assert b"hyrise-advise" in subprocess.check_output(program)


def test_version(run):
    assert re.search(r"\d+\.\d+", run("--version"))


@pytest.mark.parametrize(
    "line",
    [
        "recommend --no-such-option",
        "recommend workload.yml schema.yml",
        "recommend --memory-budget 1KiB",
        "explain --query no_such_query",
        "check --layout missing.yml",
        "export schema.yml plain.yml",
        "calibrate --seconds never",
        f"{BIRDS} 'select wings from birds'",
        *(f"{c} {SQL_FILES} --strict" for c in ("recommend", "explain", "validate")),
        f"import {SQL_FILES} --strict -o design",
    ],
)
def test_bad_input_exits_with_2(run, line):
    assert run(line, (2,)) == ""


def test_init(run):
    run("init", (2,))
    run("init --force")
    run("init shop --example shop")
    run("init erp --example erp")
    for name in ("schema.yml", "workload.yml"):
        assert Path(name).read_bytes() == Path("shop", name).read_bytes()
        assert Path(name).read_bytes() != Path("erp", name).read_bytes()


def test_import(run, read):
    run(f"import {SQL_INPUTS}", (2,))
    run(f"import {SQL_INPUTS} --force")
    run(f"import {SQL_INPUTS} --output design")
    assert read("schema.yml") == read("design/schema.yml")
    tables = read("schema.yml")["tables"]
    assert (tables["birds"]["rows"], tables["sightings"]["rows"]) == (4, 50_000)
    assert [query["weight"] for query in read("workload.yml")["queries"][:2]] == [500, 3]


@pytest.mark.parametrize("dialect", ["postgres", "mysql", "sqlite", "tsql", "duckdb", "ansi"])
def test_dialects(report, dialect):
    Path("t.sql").write_text("create table t (a int, b int);")
    Path("q.sql").write_text("select a from t;")
    assert report(f"recommend t.sql q.sql --dialect {dialect}")["tables"]["t"]["rows"] == 1_000_000


def test_statement_statistics_give_the_weights(report):
    Path("statements.csv").write_text("query,calls\nselect grams from birds,70\n")
    queries = report("recommend sources/dump.sql statements.csv")["queries"]
    assert [query["weight"] for query in queries.values()] == [70]


@pytest.mark.parametrize("command", ["recommend", "explain --query by_town"])
def test_objective_model_machine_and_table(report, command):
    def made_with(found):
        return found["objective"], found["model"], found["machine"], set(found["tables"])

    assert made_with(report(command)) == ("time", "exact", "default", {"members", "loans"})
    options = "--objective lines --model paper --machine machine.yml --table members"
    assert made_with(report(f"{command} {options}")) == (
        "lines",
        "paper",
        "calibrated",
        {"members"},
    )


@pytest.mark.parametrize("name", ["default", "epyc-zen5-vm", "apple-m1", "xeon-e5450"])
def test_shipped_profiles(report, name):
    assert report(f"recommend --machine {name}")["machine"] == name


@pytest.mark.parametrize(
    "algorithm", ["auto", "candidate", "divide", "hillclimb", "incremental --from plain.yml"]
)
def test_algorithms(run, algorithm):
    run(f"recommend --algorithm {algorithm} --effort 0.5 --table members --table loans")


def test_rules(run, read):
    rules = "--max-padding 10% --max-containers 2 --together loans.fee,slip --apart loans.state,due"
    run(f"recommend {rules} --output layout.yml")
    assert read("layout.yml")["rules"].items() >= read("rules.yml")["rules"].items()


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_report_formats(run, form):
    outputs = [
        run(f"recommend --format {form}"),
        run(f"validate {SQL_INPUTS} {QUICK} --layout row --format {form}", EITHER),
    ]
    if form != "html":
        outputs.append(run(f"explain {SQL_INPUTS} --format {form}"))
    for output in outputs:
        assert output.strip()
        assert ("<html" in output) == (form == "html")


@pytest.mark.parametrize("layout", ["row", "column"])
def test_explain_a_plain_store(report, layout):
    found = report(f"explain --layout {layout} --query by_town --query letters")
    assert set(found["queries"]) == {"by_town", "letters"}
    assert found["cost"]["recommended"] == pytest.approx(found["cost"][layout])


def test_check_limits(run, report, edit):
    run("recommend -o layout.yml")
    limits = report("check --strict")["limits"]
    assert [limits[k] for k in ("regression", "query_regression", "regret")] == [0.05, 0.25, 0.1]
    edit("schema.yml", "rows: 20_000", "rows: 60_000")
    run("check", (1,))
    run("check --max-regression 900% --max-query-regression 900% --max-regret 900%")
    run("check --update-baseline")
    run("check")


def test_check_other_sources(run):
    run(f"recommend {SQL_INPUTS} --machine machine.yml -o layout.yml")
    run(f"check {SQL_INPUTS} --machine machine.yml")
    run(f"check {SQL_INPUTS} --machine machine.yml --strict", (2,))


@pytest.mark.parametrize("form", ["text", "json", "markdown", "github", "junit"])
def test_check_exits_alike_in_every_format(run, edit, form):
    run("recommend -o layout.yml")
    run(f"check --format {form}")
    edit("schema.yml", "on: boolean", "on: boolean\n      phone: text")
    output = run(f"check --format {form}", (1,))
    assert "phone" in output
    if form == "github":
        assert "::error " in output
    if form == "junit":
        assert ElementTree.fromstring(output).findall(".//testcase/failure")


def test_query(run, report):
    select = "select name, grams from birds where id > 2 order by id"
    rows = [["heron", 1500], ["swift", None]]
    Path("select.sql").write_text(select)
    run(f"recommend {SQL_INPUTS} -o layout.yml")
    for arguments in (
        f"'{select}' --write-plan plan.json --dialect postgres",
        "plan.json --layout row --materialize early",
        "select.sql --layout column --materialize late --threads 2",
        "select.sql --layout layout.yml",
    ):
        assert report(f"{BIRDS} {arguments}")["rows"] == rows
    assert run(f"{BIRDS} select.sql --format csv").split() == ["name,grams", "heron,1500", "swift,"]
    assert "heron" in run(f"{BIRDS} select.sql --format text")


def test_query_as_of(report):
    sql = "'delete from birds where id = 1; select count(*) from birds'"
    assert report(f"{BIRDS} {sql}")["rows"] == [[3]]
    assert report(f"{BIRDS} {sql} --as-of 0")["rows"] == [[4]]


def test_export(run):
    Path("layout.yml").write_bytes(Path("plain.yml").read_bytes())
    header = run("export --to c --table members")
    assert "struct members_2" in header
    assert "loans_0" not in header

    Path("dtypes.py").write_text(run("export schema.yml plain.yml --to numpy"))
    dtypes = runpy.run_path("dtypes.py")["DTYPES"]
    assert [dtype.itemsize for dtype in dtypes["loans"]] == [64, 4, 4, 4, 8]
    assert dtypes["members"][0].names == ("id", "on", "name")

    assert run("export --to hyrise --table members --dialect postgres").splitlines() == [
        "id | on | name | town | joined",
        "INTEGER | INTEGER | STRING | STRING | STRING",
        "0_R | 0_R | 0_R | 1_R | 2_R",
    ]
