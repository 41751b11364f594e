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
    hybrid = oracle.random_layout(schema, np.random.default_rng(1))
    source = Generator(schema, schema, []).columns
    plain = build_databases(schema, [row_layout(schema), column_layout(schema), PAX], source)
    # Morsels and partitions so small that the sample has many, and every switch the other way.
    tiny = Tuning(False, False, False, True, False, False, False, radix_rows=200, morsel_rows=128)
    frozen = [oracle.random_design(schema, np.random.default_rng(seed)) for seed in range(3)]
    plain += build_databases(schema, frozen, source)
    return plain + build_databases(schema, [hybrid], source, tuning=tiny)


@pytest.fixture(scope="session")
def duck(databases):
    return oracle.copy_to_duckdb(databases[0])
