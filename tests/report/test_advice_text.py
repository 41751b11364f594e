from dataclasses import replace

import pytest
from rich.cells import cell_len

from hyrise_advisor.catalog import Container, Options
from hyrise_advisor.report.render import render_advice


def advice_text(advice):
    return render_advice(advice, "text", 80)


def verdict(advice):
    return " ".join(advice_text(advice).partition("\n\n")[0].split())


@pytest.mark.parametrize(
    ("times", "start", "figures"),
    [
        ((100, 400, 200), "use the hybrid", "4.0x faster than rows and 2.0x faster than columns"),
        ((100, 900, 100), "use columns", "9.0x faster than rows; no hybrid"),
        ((98, 900, 100), "use columns", "saves only 2.0% more"),
        ((100, 100, 300), "use rows", "3.0x faster than columns"),
        ((150, 900, 100), "use columns", "1.50x faster than the layout below"),
        ((0, 0, 0), "use rows", "about as well as columns"),
    ],
)
def test_the_verdict_is_one_sentence_and_comes_first(advice_of, times, start, figures):
    sentence = verdict(advice_of(times))
    assert sentence.startswith(f"Verdict: {start}")
    assert figures in sentence
    assert ". " not in sentence


def test_the_verdict_speaks_of_the_objective(advice_of):
    assert "4.0x fewer cache lines than rows" in verdict(
        replace(advice_of(), options=Options(objective="lines"))
    )


def test_containers_are_drawn_to_scale_with_their_padding(advice_of):
    lines = [line.split() for line in advice_text(advice_of()).splitlines()]
    assert ["[##..]", "8+8", "B", "a,", "b"] in lines
    assert ["[#]", "4", "B", "c"] in lines


def test_queries_are_split_into_those_that_gain_and_those_that_lose(advice_of):
    advice = advice_of(queries={"scan": (10, 90, 10), "lookup": (30, 20, 300)})
    gaining, losing = advice_text(advice).split("Queries that lose")
    assert gaining.split()[-7:] == ["scan", "1", "10", "ns", "9.0x", "faster", "even"]
    assert losing.split()[-8:] == ["lookup", "1", "30", "ns", "1.50x", "slower", "10.0x", "faster"]


def test_a_long_list_keeps_the_queries_with_most_at_stake(advice_of):
    text = advice_text(advice_of(queries={f"q{n:02}": (1, 2 + n, 2) for n in range(30)}))
    assert ("q29" in text, "q09" in text, "and 10 more" in text) == (True, False, True)


@pytest.mark.parametrize("per_container", [1, 100, 214])
def test_214_columns_fit_a_screen(advice_of, per_container):
    names = [f"column_{n}_name" for n in range(214)]
    containers = [
        Container(tuple(names[at : at + per_container])) for at in range(0, 214, per_container)
    ]
    lines = advice_text(advice_of(containers=containers)).splitlines()
    assert max(map(len, lines)) <= 80
    assert len(lines) < 60


def test_names_stay_text(advice_of):
    names = ("[red]x[/red]", ":smile:", "a\x1b[2J", "two\nlines", "列" * 60)
    advice = advice_of(containers=[Container(names)], queries={"[/b]": (1, 2, 3)}, name="[bold]")
    text = advice_text(advice)
    for shown in ("[red]x[/red]", ":smile:", r"a\x1b[2J", r"two\nlines", "[/b]", "[bold]"):
        assert shown in text
    assert text.count("列") == 60
    assert max(map(cell_len, text.splitlines())) <= 80
