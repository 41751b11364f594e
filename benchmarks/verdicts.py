"""Whether validate's verdicts can be trusted: on a bad layout, and on one against itself."""

import workloads
from hyrise_advisor import validate
from hyrise_advisor.catalog import Container, Layout
from hyrise_advisor.measure import host
from hyrise_advisor.measure.verdict import is_faster, is_slower

RUNS = 20

schema, workload = workloads.seeded(0, 3 * host.last_cache_size())
names = schema.tables["t"].column_names
wasteful = Layout({"t": tuple(Container((name,), padding=60) for name in names)})
print("each column padded to a line:", validate(schema, workload, wasteful, scale=0.25).verdict)

# Rows against a second copy of rows differ by noise alone. The verdict would notice that they are
# the same layout, so this asks the statistics directly.
rows = Layout({"t": (Container(names),)})
speedups = [validate(schema, workload, rows, seconds=3).over_row for _ in range(RUNS)]
undecided = sum(not is_faster(speedup) and not is_slower(speedup) for speedup in speedups)
print(f"rows against rows: inconclusive in {undecided} of {RUNS} runs")
print("ratios:", *(f"{speedup.ratio:.2f}" for speedup in speedups))
