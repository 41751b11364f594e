import textwrap

import pytest

from hyrise_advisor.formats import load_schema


@pytest.fixture
def saved(tmp_path):
    """Save text, without the test's indentation, and give the file's path."""

    def save(text, name="input.yml"):
        path = tmp_path / name
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return save


@pytest.fixture
def schema(saved):
    text = """
        tables:
          orders:
            rows: 1000
            columns: {id: bigint, status: text, placed: date}
          sales.items:
            rows: 50
            columns: {on: int}
    """
    return load_schema(saved(text, "schema.yml"))
