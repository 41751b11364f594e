"""The bare loops that price a cache level."""

from dataclasses import astuple

import numpy as np
import pytest

from hyrise_advisor.measure.calibration.levels import level_prices


@pytest.mark.parametrize(("size", "line"), [(32 * 1024 // 3, 64), (128 * 1024 // 3, 128)])
def test_a_size_need_not_be_whole_lines(size, line):
    assert min(astuple(level_prices(size, line, np.random.default_rng(0)))) > 0
