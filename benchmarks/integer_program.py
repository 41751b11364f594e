"""The greedy search under a budget against an exact integer program, solved by HiGHS.

The program chooses among every subset of the candidate indexes and, for each table, every form of
every column, on every starting layout, with every subset of filters and every frozen share.
"""

import random
import sys
import tempfile
from functools import cache
from itertools import combinations, product
from pathlib import Path

import highspy

from hyrise_advisor import load, recommend
from hyrise_advisor.advice.memory.pricing import problems_of
from hyrise_advisor.catalog import DEFAULT_MACHINE, DEFAULT_OPTIONS, PLAIN, Storage
from hyrise_advisor.model import CostModel, Pricer
from hyrise_advisor.model.table_pricing import TablePricer
from hyrise_advisor.search.budget.design_search import DesignSearch
from hyrise_advisor.search.budget.frontier import within
from hyrise_advisor.search.budget.table_search import FROZEN_SHARES

MODEL = CostModel(DEFAULT_MACHINE)
SHARES = [share / 20 for share in range(2, 25)]  # of the unconstrained design
TYPES = (
    "{type: int, min: 0, max: 99}",
    "{type: bigint, min: 0, max: 40000}",
    "{type: bigint, min: 1, max: 3000000}",
    "{type: varchar(30), distinct: 20000}",
    "{type: date, min: 2020-01-01, max: 2024-12-31}",
    "bigint",
    "{width: 40}",
)


def problem(seed, columns):
    """Two tables that a query joins, and a third, each with a key and that many more columns."""
    draw, schema, queries = random.Random(seed), "tables:\n", []
    names = [f"c{number}" for number in range(columns)]
    for table in "abc":
        types = [draw.choice(TYPES[:3]), *draw.choices(TYPES, k=columns - 1)]
        listed = ", ".join(map(": ".join, zip(names, types, strict=True)))
        rows, indexes = (
            draw.choice([400_000, 2_000_000, 9_000_000]),
            draw.choice(["", ", indexes: [[c0]]"]),
        )
        schema += (
            f"  {table}: {{rows: {rows}, key: [id]{indexes}, columns: {{id: int, {listed}}}}}\n"
        )
        some = ", ".join(draw.sample(names, draw.randint(1, columns)))
        queries += [
            (f"select {some} from {table} where id = ?", 10 ** draw.uniform(0, 4)),
            (
                f"select max({draw.choice(names)}) from {table} where c0 = ?",
                10 ** draw.uniform(-1, 1),
            ),
            (f"select count(distinct {draw.choice(names)}) from {table}", draw.choice([0.01, 1])),
            (f"insert into {table} (id) values (?)", 10 ** draw.uniform(0, 4)),
        ][: draw.randint(2, 4)]
    queries.append(("select b.c1 from a join b on a.id = b.c0 where a.id = ?", 1))
    workload = "queries:\n" + "".join(
        f"  - {{name: q{number}, weight: {weight:.3f}, sql: '{sql}'}}\n"
        for number, (sql, weight) in enumerate(queries)
    )
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "schema.yml"), Path(folder, "workload.yml")
        for file, text in zip(files, (schema, workload), strict=True):
            file.write_text(text)
        sources = load(*files)
    return sources.schema, sources.workload


def subsets(items):
    return (each for count in range(len(items) + 1) for each in combinations(items, count))


def every_design(search, uses):
    """The size and cost of each that is cheaper than all smaller ones."""
    sizes, designs = search.sizes, search.designs
    names, storages = sizes.table.column_names, [PLAIN]
    for forms in product(*(dict.fromkeys(designs.columns.of(name)) for name in names)):
        encodings, dictionaries = (
            {name: form[field] for name, form in zip(names, forms, strict=True) if form[field]}
            for field in (0, 1)
        )
        for filters, share in product(subsets(designs.filters), (1.0, *FROZEN_SHARES)):
            storages.append(Storage(share, encodings, dictionaries, filters))
    found = []
    for base, storage in product(search.bases, storages):
        pricer = TablePricer(MODEL, sizes, base, storage)
        cost = sum(weight * pricer.cost(use).ns for use, weight in uses)
        found.append((sizes.total(base, storage) - sizes.indexes(None), cost))
    kept = []
    for size, cost in sorted(found):
        kept += [(size, cost)] if not kept or cost < kept[-1][1] else []
    return kept


def gaps(schema, workload):
    """For each budget that can be met, the greedy cost over the least, less 1."""
    plain = recommend(schema, workload)
    pricer = Pricer(schema, workload, DEFAULT_OPTIONS)
    search = DesignSearch(pricer, problems_of(pricer), plain.layout, plain.cost.recommended.ns)
    frontier, (whole, unit, _) = search.frontier(), search.unconstrained
    designs = cache(lambda table, uses: every_design(search.table_search(table, uses), uses))

    program, terms = highspy.Highs(), []
    program.silent()
    program.setOptionValue("mip_rel_gap", 1e-6)
    for sets in search.index_sets:
        taken = []
        for indexes in map(sets.choice, subsets(sets.candidates())):
            taken.append(program.addBinary())
            terms.append((taken[-1], *search.size_and_surcharge(sets.queries, indexes)))
            for table in indexes:
                own = [
                    (program.addBinary(), *each)
                    for each in designs(table, pricer.replanner.table_uses(table, indexes))
                ]
                program.addConstr(program.qsum(chosen for chosen, _, _ in own) == taken[-1])
                terms += own
        program.addConstr(program.qsum(taken) == 1)
    limit = program.addConstr(program.qsum(size / whole * chosen for chosen, size, _ in terms) <= 1)
    for share in SHARES:
        program.changeRowBounds(limit.index, 0, share)
        program.minimize(program.qsum(cost / unit * chosen for chosen, _, cost in terms))
        greedy = within(frontier, share * whole)
        if program.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            yield greedy.cost / unit / program.getObjectiveValue() - 1 if greedy else float("inf")


if __name__ == "__main__":
    every = []
    for seed in range(int(sys.argv[1]) if sys.argv[1:] else 12):
        found = list(gaps(*problem(seed, 3 + seed % 2)))
        every += found
        print(f"problem {seed}: {len(found)} budgets, at worst {max(found):+.2%}", flush=True)
    print(f"{len(every)} budgets: mean {sum(every) / len(every):+.3%}, worst {max(every):+.2%}")
