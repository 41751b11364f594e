import pytest

from tests.measure.fakes import Clock, use_small_caches


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def small_caches(monkeypatch):
    use_small_caches(monkeypatch)
