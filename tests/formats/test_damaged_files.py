import random
import re

from hyrise_advisor.catalog import InputError
from hyrise_advisor.examples import example_files
from hyrise_advisor.formats import load_schema, load_workload

SHOP = dict(zip(("schema.yml", "workload.yml"), example_files("shop"), strict=True))
NOISE = ["", "[", "]", "{}", "[]", ":", ",", "-1", "1e400", "*a", "&a ", "<<", "\n", "\t", "'", "("]


def damaged(path, copy, times):
    generator = random.Random(0)
    tokens = re.findall(r"\w+|\W", re.sub(r"#.*", "", path.read_text()))
    for _ in range(times):
        changed = list(tokens)
        changed[generator.randrange(len(tokens))] = generator.choice(NOISE)
        copy.write_text("".join(changed))
        yield copy


def test_a_damaged_file_loads_or_is_refused_with_its_line(tmp_path):
    schema = load_schema(SHOP["schema.yml"])
    loaders = {"schema.yml": load_schema, "workload.yml": lambda path: load_workload(path, schema)}
    refusals = []
    for name, load in loaders.items():
        for path in damaged(SHOP[name], tmp_path / name, 150):
            try:
                load(path)
            except InputError as error:
                refusals.append(error)
    assert len(refusals) > 100
    assert all(error.location.line for error in refusals)
