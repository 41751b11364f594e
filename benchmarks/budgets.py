"""Designs at 100, 50 and 20% of the memory, built and timed: the examples, and TPC-H at scale 1."""

import sys
import tempfile
from pathlib import Path

import tpch_data
from process import advise

from hyrise_advisor.report.wording import duration, size


def report(name, folder, inputs=(), limits=()):
    for budget in (None, "100%", "50%", "20%"):
        options = ("--memory-budget", budget) if budget else ()
        run = advise(
            "recommend", *inputs, *options, "-o", "layout.yml", "--format", "json", folder=folder
        )
        options = ("--layout", "layout.yml", "--format", "json")
        result = advise("validate", *inputs, *limits, *options, folder=folder).json
        ours, memory = result["layouts"]["recommended"], result.get("memory")
        print(
            f"{name}, {budget or 'no budget'}: advised in {run.seconds:.1f} s; predicted "
            f"{duration(ours['predicted']['ns'])}, measured {duration(ours['measured']['ns'])}, "
            f"with all other work {duration(ours['whole_ns'])}; scale {result['scale']}, "
            f"{result['verdict']}, results match: {result['results_match']}",
            flush=True,
        )
        if memory:
            print(
                f"  {size(memory['used'])} of {size(memory['budget'])}; built over predicted "
                f"{memory['built'] / memory['predicted']:.3f}; page cache: {memory['page_cache']}"
            )


for name in sys.argv[1:] or ("shop", "erp", "tpch"):
    with tempfile.TemporaryDirectory() as folder:
        if name == "tpch":
            named = (f"-- name: {query}\n{sql};\n" for query, sql in tpch_data.queries().items())
            Path(folder, "queries.sql").write_text("".join(named))
            files = (
                tpch_data.CORPUS / "schema.sql",
                "queries.sql",
                "--data",
                tpch_data.generated(1),
            )
            report(name, folder, files, ("--max-memory", "14GiB"))
        else:
            advise("init", folder, "--example", name)
            report(name, folder)
