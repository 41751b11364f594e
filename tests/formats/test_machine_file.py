import re
from pathlib import Path

import pytest

from hyrise_advisor.catalog import DEFAULT_MACHINE, InputError
from hyrise_advisor.formats import load_machine
from hyrise_advisor.formats.machine_file import dump_machine

MANUAL = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
PROFILE = re.search(r"## Machine profile.*?```yaml\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_manual_shows_the_built_in_profile(saved):
    assert load_machine(saved(PROFILE)) == DEFAULT_MACHINE


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("64 B", "48 B", "a power of two"),
        ("32 KiB", "32", "Give its unit"),
        ("32 KiB", "32 KiBs", "must be a size"),
        ("32 KiB", "8 MiB", "nearest to the farthest"),
        ("strided", "stride", "Did you mean 'strided'"),
    ],
)
def test_mistakes(saved, right, wrong, message):
    with pytest.raises(InputError, match=message):
        load_machine(saved(PROFILE.replace(right, wrong)))


@pytest.mark.parametrize(
    ("name", "line", "origin"),
    [("apple-m1", 128, "derived"), ("xeon-e5450", 64, "derived"), ("epyc-zen5-vm", 64, "measured")],
)
def test_a_shipped_profile_is_found_by_name_and_written_back_whole(saved, name, line, origin):
    machine = load_machine(name)
    assert (machine.name, machine.line, machine.origin) == (name, line, origin)
    assert load_machine(saved(dump_machine(machine))) == machine


def test_a_misspelt_profile_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'apple-m1'"):
        load_machine("apple-m2")
