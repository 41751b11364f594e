from dataclasses import asdict

import numpy as np
import pytest

from hyrise_advisor.catalog import column_layout, row_layout
from hyrise_advisor.engine import PAX, build_databases
from hyrise_advisor.engine.tuning import Tuning
from hyrise_advisor.measure.data.generator import Generator
from tests import oracle, sample


@pytest.fixture(scope="session")
def schema():
    return sample.load(sample.SCHEMA)


@pytest.fixture(scope="session")
def databases(schema):
    """The same rows as rows, columns, PAX, three frozen designs, and last a hybrid."""
    source = Generator(schema, schema, []).columns
    plain = build_databases(schema, [row_layout(schema), column_layout(schema), PAX], source)
    designs = [oracle.random_design(schema, np.random.default_rng(seed)) for seed in range(3)]
    frozen = build_databases(schema, designs, source)
    # Every switch the other way, and morsels and partitions so small that the sample has many.
    flipped = {name: not on for name, on in asdict(Tuning()).items() if isinstance(on, bool)}
    tuning = Tuning(**flipped, radix_rows=200, morsel_rows=128)
    hybrid = oracle.random_layout(schema, np.random.default_rng(1))
    return [*plain, *frozen, *build_databases(schema, [hybrid], source, tuning=tuning)]


@pytest.fixture(scope="session")
def duck(databases):
    return oracle.copy_to_duckdb(databases[0])
