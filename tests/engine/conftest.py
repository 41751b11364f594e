import numpy as np
import pytest

from hyrise_advisor.catalog import column_layout, row_layout
from hyrise_advisor.engine import build_databases
from hyrise_advisor.measure.data.generator import Generator
from tests import oracle, sample


@pytest.fixture(scope="session")
def schema():
    return sample.load(sample.SCHEMA)


@pytest.fixture(scope="session")
def databases(schema):
    hybrid = oracle.random_layout(schema, np.random.default_rng(1))
    layouts = [row_layout(schema), column_layout(schema), hybrid]
    return build_databases(schema, layouts, Generator(schema, schema, []).columns)


@pytest.fixture(scope="session")
def duck(databases):
    return oracle.copy_to_duckdb(databases[0])
